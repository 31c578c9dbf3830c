package io.financechain.server.api.grpc;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.financechain.format.SigningKey;
import io.financechain.server.access.Caller;
import io.financechain.server.access.Scope;
import io.financechain.server.api.limits.Buffers;
import io.financechain.server.audit.backup.CommitFeed;
import io.financechain.server.engine.Engine;
import io.financechain.server.engine.Ledgers;
import io.financechain.server.query.Page;
import io.financechain.server.shares.Holder;
import io.financechain.v1.FollowRequest;
import io.financechain.v1.FollowResponse;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** The messages of a Follow call. */
final class Follow implements Source<FollowResponse> {
  /** A caller that has caught up gets the commits of this long in one message. */
  private static final Executor AFTER_GATHERING =
      CompletableFuture.delayedExecutor(40, TimeUnit.MILLISECONDS, Runnable::run);

  /** Roughly what a parsed message takes for each of its bytes. */
  private static final int HEAP_PER_BYTE = 4;

  private final Ledgers ledgers;
  private final String ledger;
  private final CommitFeed feed;

  /** That of the last message; null before the first. */
  private volatile @Nullable Engine engine;

  /** How many commits it had made before that message was read. */
  private volatile long commitsSeen;

  Follow(Ledgers ledgers, SigningKey key, FollowRequest request) {
    this.ledgers = ledgers;
    this.ledger = request.getLedger();
    this.feed = new CommitFeed(request.getAfterSequence(), key);
  }

  @Override
  public CompletableFuture<Void> awaitMore() {
    Engine last = engine;
    return last != null && feed.isCaughtUp()
        ? last.awaitCommitAfter(commitsSeen)
        : completedFuture(null);
  }

  @Override
  public CompletableFuture<Page<FollowResponse>> next(Caller caller, Buffers.Share memory) {
    caller.requireUnlimited(Scope.ADMIN, "following a ledger");
    // A leader of version 0.1 does not note where its refusals stand among the transactions.
    CompletableFuture<Void> ready =
        engine == null
            ? ledgers.allowLatestLevel("Follow")
            : feed.isCaughtUp()
                ? CompletableFuture.runAsync(() -> {}, AFTER_GATHERING)
                : completedFuture(null);
    return ready.thenCompose(now -> ledgers.call(ledger, current -> read(current, caller, memory)));
  }

  @SuppressWarnings("ReferenceEquality") // Each start of a ledger makes an engine.
  private CompletableFuture<Page<FollowResponse>> read(
      Engine current, Caller caller, Buffers.Share memory) {
    Engine last = engine;
    if (last != null && last != current) {
      Ledgers.requireId(current.header(), last.header().getLedgerId());
      feed.changeStore();
    }
    long commits = current.commits();
    return current.read(
        Holder.ofBackup(caller),
        view -> {
          FollowResponse message = feed.next(view);
          engine = current;
          commitsSeen = commits;
          // As for a backup, large requests of others must not hold it up.
          memory.force(message == null ? 0 : (long) HEAP_PER_BYTE * message.getSerializedSize());
          return new Page<>(message == null ? List.of() : List.of(message), feed.isOver());
        });
  }
}
