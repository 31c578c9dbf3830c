package io.financechain.load.drivers;

import static com.google.common.base.Preconditions.checkState;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.function.BooleanSupplier;
import org.HdrHistogram.Histogram;

/**
 * Runs callers for one phase, all on the thread that asks, and times their calls.
 *
 * <p>At a fixed rate each call has its time in a schedule, and its latency counts from then even if
 * every caller was still busy. So a stall is charged to all the calls that it delayed, which
 * corrects for coordinated omission.
 */
public final class Driver {
  private static final long SECOND = 1_000_000_000;
  private static final long STRAGGLER_NANOS = 90 * SECOND;

  private final Shape.Pace pace;
  private final long maxCalls;
  private final Histogram latencyNanos = new Histogram(3);
  private final Queue<Caller> idle = new ArrayDeque<>();
  private final Queue<Caller> pausing =
      new PriorityQueue<>(Comparator.comparingLong(caller -> caller.dueNanos));
  private final long startNanos = System.nanoTime();
  private long lengthNanos;
  private long calls;
  private long answers;
  private long lastAnswerNanos;

  /** What a phase gave. */
  public record Phase(Counts counts, double seconds, Histogram latencyNanos) {}

  private Driver(Shape shape, double seconds, long operations) {
    this.pace = shape.pace();
    this.lengthNanos = nanos(seconds);
    this.maxCalls =
        operations == 0 ? Long.MAX_VALUE : (operations + shape.batchSize() - 1) / shape.batchSize();
  }

  /** Makes untimed load. It asks once a second whether that is enough, and may so end early. */
  public static void warmUp(
      Shape shape, List<Caller> callers, double seconds, BooleanSupplier isEnough)
      throws IOException {
    new Driver(shape, seconds, 0).run(callers, 0, isEnough);
  }

  @CanIgnoreReturnValue
  public static Phase measure(Shape shape, List<Caller> callers) throws IOException {
    Counts before = Caller.counts(callers);
    Driver driver = new Driver(shape, shape.length().seconds(), shape.length().operations());
    driver.run(callers, shape.pace().rampSeconds(), () -> false);
    return new Phase(
        Caller.counts(callers).minus(before), driver.lastAnswerNanos / 1e9, driver.latencyNanos);
  }

  private void run(List<Caller> callers, double rampSeconds, BooleanSupplier isEnough)
      throws IOException {
    for (int i = 0; i < callers.size(); i++) {
      Caller caller = callers.get(i);
      caller.driver = this;
      caller.dueNanos = nanos(rampSeconds * i / callers.size());
      pausing.add(caller);
    }
    try (EventLoop loop = new EventLoop()) {
      for (long nextLook = SECOND; hasMoreCalls(now()) || answers < calls; nextLook += SECOND) {
        runUntil(nextLook, loop);
        checkState(
            now() < lengthNanos + STRAGGLER_NANOS, "%s calls were never answered", calls - answers);
        if (hasMoreCalls(now()) && isEnough.getAsBoolean()) {
          lengthNanos = now();
        }
      }
    }
  }

  private void runUntil(long end, EventLoop loop) throws IOException {
    for (long now = now(); now < end && (answers < calls || hasMoreCalls(now)); now = now()) {
      while (!pausing.isEmpty() && pausing.element().dueNanos <= now) {
        idle.add(pausing.remove());
      }
      while (!idle.isEmpty() && hasMoreCalls(now) && scheduled() <= now) {
        Caller caller = idle.remove();
        caller.dueNanos = pace.rate() == 0 ? now() : scheduled();
        calls++;
        caller.call(loop);
      }
      long wake = pausing.isEmpty() ? end : Math.min(end, pausing.element().dueNanos);
      if (!idle.isEmpty() && hasMoreCalls(now)) {
        wake = Math.min(wake, scheduled());
      }
      loop.turn(wake - now());
    }
  }

  void ended(Caller caller) {
    answers++;
    lastAnswerNanos = now();
    latencyNanos.recordValue(lastAnswerNanos - caller.dueNanos);
    if (pace.thinkSeconds() > 0) {
      caller.dueNanos = lastAnswerNanos + nanos(pace.thinkSeconds());
      pausing.add(caller);
    } else {
      idle.add(caller);
    }
  }

  private boolean hasMoreCalls(long now) {
    return calls < maxCalls && Math.max(now, scheduled()) < lengthNanos;
  }

  /** Returns the time before which the next call may not begin. */
  private long scheduled() {
    return pace.rate() == 0 ? 0 : nanos(calls / pace.rate());
  }

  private long now() {
    return System.nanoTime() - startNanos;
  }

  private static long nanos(double seconds) {
    return (long) (seconds * 1e9);
  }
}
