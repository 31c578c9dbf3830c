package io.financechain.server.cluster.members;

import static io.financechain.v1.ErrorReason.OVERLOADED;
import static java.util.concurrent.CompletableFuture.failedFuture;

import com.google.common.util.concurrent.Uninterruptibles;
import io.financechain.server.engine.Futures;
import io.financechain.server.refusal.RefusalException;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs {@link CatalogueChanges} one at a time, while this node leads the catalogue. */
public final class ChangeQueue {
  private static final Logger LOG = LoggerFactory.getLogger(ChangeQueue.class);
  private static final int MAX_WAITING = 64;

  private final Catalogue catalogue;
  private final ThreadPoolExecutor thread;

  public ChangeQueue(Catalogue catalogue, ThreadFactory threads) {
    this.catalogue = catalogue;
    this.thread =
        new ThreadPoolExecutor(
            1, 1, 0, TimeUnit.SECONDS, new ArrayBlockingQueue<>(MAX_WAITING), threads);
  }

  public <T> CompletableFuture<T> submit(Supplier<T> change) {
    try {
      return catalogue.isLeading()
          ? CompletableFuture.supplyAsync(change, thread)
          : failedFuture(RefusalException.noLeader());
    } catch (RejectedExecutionException e) {
      return failedFuture(
          thread.isShutdown()
              ? RefusalException.noLeader()
              : new RefusalException(
                  OVERLOADED, "too many changes of the cluster are waiting; try again"));
    }
  }

  /** Runs a change that nobody waits for, unless others are in line. */
  public void upkeep(Runnable change) {
    if (catalogue.isLeading() && thread.getQueue().isEmpty()) {
      Futures.then(
          submit(
              () -> {
                change.run();
                return true;
              }),
          (done, failure) -> {
            if (failure != null && RefusalException.find(failure) == null) {
              LOG.error("The catalogue's upkeep failed", failure);
            }
          });
    }
  }

  public void shutdown() {
    thread.shutdown();
  }

  public void awaitEnd() {
    Uninterruptibles.awaitTerminationUninterruptibly(thread);
  }
}
