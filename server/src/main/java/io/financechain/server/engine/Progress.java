package io.financechain.server.engine;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import io.financechain.server.refusal.Refusal;
import io.financechain.server.refusal.RefusalException;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Lets readers wait for a count to grow: that of the transactions, or of the commits. */
final class Progress {
  private final Set<Waiter> waiting = new HashSet<>();
  private long reached;
  private @Nullable Refusal ended;

  private record Waiter(CompletableFuture<Void> future) {}

  Progress(long reached) {
    this.reached = reached;
  }

  /**
   * Completes, on the committer's thread, once the count is past one that was seen. Cancelling the
   * future ends the wait.
   */
  synchronized CompletableFuture<Void> past(long seen) {
    if (ended != null) {
      return failedFuture(new RefusalException(ended));
    }
    if (reached > seen) {
      return completedFuture(null);
    }
    CompletableFuture<Void> future = new CompletableFuture<>();
    Waiter waiter = new Waiter(future);
    waiting.add(waiter);
    Futures.then(future, (result, failure) -> forget(waiter));
    return future;
  }

  /** A view can be ahead of this by one commit, so a waiter may be woken with nothing new. */
  void advanceBy(int count) {
    List<Waiter> woken;
    synchronized (this) {
      if (count == 0) {
        return;
      }
      reached += count;
      woken = List.copyOf(waiting);
    }
    woken.forEach(waiter -> waiter.future().complete(null));
  }

  synchronized long reached() {
    return reached;
  }

  synchronized void requireNotEnded() {
    if (ended != null) {
      throw new RefusalException(ended);
    }
  }

  void end(Refusal why) {
    List<Waiter> woken;
    synchronized (this) {
      ended = why;
      woken = List.copyOf(waiting);
    }
    woken.forEach(waiter -> waiter.future().completeExceptionally(new RefusalException(why)));
  }

  private synchronized void forget(Waiter waiter) {
    waiting.remove(waiter);
  }
}
