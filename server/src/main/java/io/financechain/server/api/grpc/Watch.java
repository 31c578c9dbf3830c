package io.financechain.server.api.grpc;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.financechain.client.Page;
import io.financechain.server.access.Caller;
import io.financechain.server.access.Scope;
import io.financechain.server.api.limits.Buffers;
import io.financechain.server.engine.Engine;
import io.financechain.server.engine.Ledgers;
import io.financechain.server.query.Feed;
import io.financechain.server.shares.Holder;
import io.financechain.server.store.View;
import io.financechain.v1.Transaction;
import io.financechain.v1.WatchRequest;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** The transactions of a Watch call. Past and live are one path. */
final class Watch implements Source<Transaction> {
  /** Roughly what a parsed message takes for each of its bytes. */
  private static final int HEAP_PER_BYTE = 4;

  private final Ledgers ledgers;

  /** What to ask for next. */
  private volatile WatchRequest request;

  /** That of the last page; null before the first. */
  private volatile @Nullable Engine engine;

  Watch(Ledgers ledgers, WatchRequest request) {
    this.ledgers = ledgers;
    this.request = request;
  }

  @Override
  public CompletableFuture<Void> awaitMore() {
    Engine last = engine;
    return last == null ? completedFuture(null) : last.awaitPast(request.getAfterSequence());
  }

  @Override
  public CompletableFuture<Page<Transaction>> next(Caller caller, Buffers.Share memory) {
    caller.require(Scope.READ, "watching");
    return ledgers.call(
        request.getLedger(),
        current -> {
          Ledgers.requireId(current.header(), request.getExpectedLedgerId());
          engine = current;
          return current.read(Holder.of(caller), view -> read(view, caller, memory));
        });
  }

  private Page<Transaction> read(View view, Caller caller, Buffers.Share memory) {
    Feed feed = Feed.after(view, caller, request.getAfterSequence(), request.getAccountId());
    memory.take(
        HEAP_PER_BYTE
            * feed.transactions().stream().mapToLong(Transaction::getSerializedSize).sum());
    // From now on it is this ledger or none: sequences mean nothing across a reset.
    request =
        request.toBuilder()
            .setAfterSequence(feed.through())
            .setExpectedLedgerId(view.header().getLedgerId())
            .build();
    return new Page<>(feed.transactions(), false);
  }
}
