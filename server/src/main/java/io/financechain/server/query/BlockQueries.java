package io.financechain.server.query;

import io.financechain.server.access.Caller;
import io.financechain.server.access.Sight;
import io.financechain.server.ledger.chain.Head;
import io.financechain.server.store.View;
import io.financechain.v1.Block;
import io.financechain.v1.ListBlocksRequest;
import io.financechain.v1.ListBlocksResponse;

/** Reads pages of a chain. */
public final class BlockQueries {
  private BlockQueries() {}

  public static ListBlocksResponse list(View view, Caller caller, ListBlocksRequest request) {
    Head head = AccountQueries.require(view, caller, request.getAccountId());
    Period period =
        Period.of(
            request.hasStartTime() ? request.getStartTime() : null,
            request.hasEndTime() ? request.getEndTime() : null);
    boolean falling = request.getNewestFirst();
    Page<Block> page =
        new Page<>(
            view,
            request.getPageSize(),
            request.getPageToken(),
            "blocks",
            head.id(),
            period.start(),
            period.end(),
            falling);
    Chain chain = new Chain(view, head);
    long first = request.hasStartTime() ? blocksBefore(chain, period.start()) : 0;
    long last = request.hasEndTime() ? blocksBefore(chain, period.end()) - 1 : head.height();
    long height = page.startOr(falling ? last : first);
    while (height >= first
        && height <= last
        && page.add(seen(caller, chain.block(height)), height)) {
      height += falling ? -1 : 1;
    }
    return ListBlocksResponse.newBuilder()
        .addAllBlocks(page.rows())
        .setNextPageToken(page.nextToken())
        .build();
  }

  private static Block seen(Caller caller, Block block) {
    return caller.isLimited() && block.hasTransaction()
        ? block.toBuilder().setTransaction(Sight.of(caller, block.getTransaction())).build()
        : block;
  }

  /** Counts the blocks before a time. Genesis has the time of the first transaction. */
  private static long blocksBefore(Chain chain, long micros) {
    long height = chain.lastHeight((sequence, time) -> time < micros);
    return height == 0 ? 0 : height + 1;
  }
}
