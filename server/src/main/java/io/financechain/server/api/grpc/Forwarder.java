package io.financechain.server.api.grpc;

import static io.financechain.v1.ErrorReason.LEADER_LOST;
import static io.financechain.v1.ErrorReason.NO_LEADER;

import com.google.common.util.concurrent.ThreadFactoryBuilder;
import io.financechain.server.cluster.Node;
import io.financechain.server.engine.Futures;
import io.financechain.server.refusal.RefusalException;
import io.grpc.Context;
import io.grpc.Deadline;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Finds a leader for a call, and waits a while if there is none. It tries again only where that is
 * safe: the attempt did nothing, or the call changes nothing.
 */
public final class Forwarder implements AutoCloseable {
  /** Longer than an election takes. */
  private static final Duration PATIENCE = Duration.ofSeconds(4);

  private static final long PAUSE_MILLIS = 50;
  private static final long MAX_MARGIN_NANOS = TimeUnit.MILLISECONDS.toNanos(250);

  private final Node node;
  private final ScheduledThreadPoolExecutor timer =
      new ScheduledThreadPoolExecutor(
          2, new ThreadFactoryBuilder().setNameFormat("forwarder-%d").setDaemon(true).build());

  /** One try at a call. */
  interface Attempt<Q, T> {
    CompletableFuture<T> at(Node.Route leader, Q request);
  }

  public Forwarder(Node node) {
    this.node = node;
    timer.setRemoveOnCancelPolicy(true);
  }

  Node node() {
    return node;
  }

  /**
   * The supplier parses the request again, as keeping it for a rare retry would burden the heap.
   */
  <Q, T> CompletableFuture<T> send(
      Call<?> call,
      Context context,
      String group,
      boolean changes,
      Q request,
      Supplier<Q> again,
      Attempt<Q, T> attempt) {
    Search<Q, T> search = new Search<>(call, context, group, changes, again, attempt);
    Deadline deadline = context.getDeadline();
    if (deadline != null) {
      // Just before the deadline, the caller can still be told why there is no answer.
      long left = deadline.timeRemaining(TimeUnit.NANOSECONDS);
      Future<?> alarm =
          timer.schedule(
              search::runOut, left - Math.min(MAX_MARGIN_NANOS, left / 5), TimeUnit.NANOSECONDS);
      Futures.then(search.result, (result, failure) -> alarm.cancel(false));
    }
    search.tryWith(() -> request);
    return search.result;
  }

  @Override
  public void close() {
    timer.shutdownNow();
  }

  private final class Search<Q, T> {
    final CompletableFuture<T> result = new CompletableFuture<>();

    private final Call<?> call;
    private final Context context;
    private final String group;
    private final boolean changes;
    private final Supplier<Q> again;
    private final Attempt<Q, T> attempt;
    private final long startNanos = System.nanoTime();

    // Guarded by this, so that no attempt begins once the caller was told that nothing was done.
    private boolean underWay;
    private boolean ranOut;

    Search(
        Call<?> call,
        Context context,
        String group,
        boolean changes,
        Supplier<Q> again,
        Attempt<Q, T> attempt) {
      this.call = call;
      this.context = context;
      this.group = group;
      this.changes = changes;
      this.again = again;
      this.attempt = attempt;
    }

    void tryWith(Supplier<Q> request) {
      Node.Route route = node.route(group);
      if (route == null || !begin()) {
        pause();
        return;
      }
      call.tellOfLeader(group.equals(Node.CATALOGUE) ? "" : route.grpcAddress());
      Context outer = context.attach();
      try {
        Futures.then(attempt.at(route, request.get()), this::end);
      } catch (RuntimeException e) {
        result.completeExceptionally(e);
      } finally {
        context.detach(outer);
      }
    }

    /** An attempt that is under way keeps the call's memory until it ends. */
    void runOut() {
      boolean begun;
      synchronized (this) {
        ranOut = true;
        begun = underWay;
      }
      if (!begun) {
        call.fail(RefusalException.noLeader());
      } else if (changes) {
        call.fail(RefusalException.leaderLost());
      } else {
        call.fail(
            new RefusalException(
                NO_LEADER,
                "the leader did not answer by the deadline: it is busy, or has no majority"));
      }
    }

    private synchronized boolean begin() {
      underWay = !ranOut;
      return underWay;
    }

    private void end(T value, @Nullable Throwable failure) {
      if (failure == null) {
        result.complete(value);
      } else if (RefusalException.isFor(NO_LEADER, failure)
          || (!changes && RefusalException.isFor(LEADER_LOST, failure))) {
        synchronized (this) {
          underWay = false;
        }
        pause();
      } else {
        result.completeExceptionally(failure);
      }
    }

    @SuppressWarnings("FutureReturnValueIgnored") // A try catches what it throws.
    private void pause() {
      if (call.isClosed()
          || timer.isShutdown()
          || System.nanoTime() - startNanos > PATIENCE.toNanos()) {
        result.completeExceptionally(RefusalException.noLeader());
      } else {
        timer.schedule(() -> tryWith(again), PAUSE_MILLIS, TimeUnit.MILLISECONDS);
      }
    }
  }
}
