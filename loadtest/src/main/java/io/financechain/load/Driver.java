package io.financechain.load;

import static com.google.common.base.Preconditions.checkState;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.HdrHistogram.Histogram;

/**
 * Runs callers for one phase, and times their calls.
 *
 * <p>At a fixed rate each call has its time in a schedule, and its latency counts from then even if
 * every caller was still busy. So a stall is charged to all the calls that it delayed, which
 * corrects for coordinated omission.
 */
final class Driver {
  private static final long STRAGGLER_SECONDS = 90;

  private final Shape shape;
  private final long startNanos = System.nanoTime();
  private final long lengthNanos;
  private final long maxCalls;
  private final ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor();
  private final AtomicLong calls = new AtomicLong();
  private final CountDownLatch finished;
  private final Histogram latencyNanos = new Histogram(3);
  private Counts counts = Counts.NONE;
  private long lastAnswerNanos = startNanos;

  /** One user, who has one call in flight at a time. */
  interface Caller {
    void call(Consumer<Counts> done);
  }

  /** What a phase gave. */
  record Phase(Counts counts, double seconds, Histogram latencyNanos) {}

  private Driver(Shape shape, double seconds, long operations, int callers) {
    this.shape = shape;
    this.lengthNanos = nanos(seconds);
    this.maxCalls =
        operations == 0 ? Long.MAX_VALUE : (operations + shape.batchSize() - 1) / shape.batchSize();
    this.finished = new CountDownLatch(callers);
  }

  @CanIgnoreReturnValue
  static Phase warmUp(Shape shape, List<Caller> callers) throws InterruptedException {
    return new Driver(shape, shape.length().warmupSeconds(), 0, callers.size()).run(callers, 0);
  }

  static Phase measure(Shape shape, List<Caller> callers) throws InterruptedException {
    return new Driver(shape, shape.length().seconds(), shape.length().operations(), callers.size())
        .run(callers, shape.pace().rampSeconds());
  }

  private Phase run(List<Caller> callers, double rampSeconds) throws InterruptedException {
    try {
      for (int i = 0; i < callers.size(); i++) {
        Caller caller = callers.get(i);
        after(nanos(rampSeconds * i / callers.size()), () -> next(caller));
      }
      checkState(
          finished.await(
              lengthNanos + nanos(rampSeconds + STRAGGLER_SECONDS), TimeUnit.NANOSECONDS),
          "%s calls were never answered",
          finished.getCount());
    } finally {
      timer.shutdownNow();
    }
    return result();
  }

  private void next(Caller caller) {
    long number = calls.getAndIncrement();
    long now = System.nanoTime();
    long due = shape.pace().rate() == 0 ? now : startNanos + nanos(number / shape.pace().rate());
    if (number >= maxCalls || Math.max(now - startNanos, due - startNanos) >= lengthNanos) {
      finished.countDown();
    } else if (due - now > 0) {
      after(due - now, () -> send(caller, due));
    } else {
      send(caller, due);
    }
  }

  private void send(Caller caller, long dueNanos) {
    caller.call(
        outcome -> {
          record(outcome, dueNanos);
          // An error can come back on this very stack, so going on at once could overflow it.
          if (shape.pace().thinkSeconds() > 0 || outcome.errors() > 0) {
            after(nanos(shape.pace().thinkSeconds()), () -> next(caller));
          } else {
            next(caller);
          }
        });
  }

  private synchronized void record(Counts outcome, long dueNanos) {
    lastAnswerNanos = System.nanoTime();
    latencyNanos.recordValue(lastAnswerNanos - dueNanos);
    counts = counts.plus(outcome);
  }

  private synchronized Phase result() {
    return new Phase(counts, (lastAnswerNanos - startNanos) / 1e9, latencyNanos);
  }

  @SuppressWarnings(
      "FutureReturnValueIgnored") // A step that throws shows as a call never answered.
  private void after(long nanos, Runnable step) {
    timer.schedule(step, nanos, TimeUnit.NANOSECONDS);
  }

  private static long nanos(double seconds) {
    return (long) (seconds * 1e9);
  }
}
