package io.financechain.server.query;

import io.financechain.server.access.Caller;
import io.financechain.server.access.Sight;
import io.financechain.server.ledger.chain.Head;
import io.financechain.server.refusal.RefusalException;
import io.financechain.server.store.View;
import io.financechain.v1.Block;
import io.financechain.v1.ListBlocksRequest;
import io.financechain.v1.ListBlocksResponse;

/** Reads pages of a chain. */
public final class BlockQueries {
  private BlockQueries() {}

  public static ListBlocksResponse list(View view, Caller caller, ListBlocksRequest request) {
    Head head = AccountQueries.require(view, caller, request.getAccountId());
    long start =
        request.hasStartTime()
            ? Times.ceiling("start_time", request.getStartTime())
            : Long.MIN_VALUE;
    long end =
        request.hasEndTime() ? Times.ceiling("end_time", request.getEndTime()) : Long.MAX_VALUE;
    if (end < start) {
      throw RefusalException.invalid("end_time is before start_time");
    }
    boolean falling = request.getNewestFirst();
    Page<Block> page =
        new Page<>(
            view,
            request.getPageSize(),
            request.getPageToken(),
            "blocks",
            head.id(),
            start,
            end,
            falling);
    Chain chain = new Chain(view, head);
    long first = request.hasStartTime() ? blocksBefore(chain, start) : 0;
    long last = request.hasEndTime() ? blocksBefore(chain, end) - 1 : head.height();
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
