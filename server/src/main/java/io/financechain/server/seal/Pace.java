package io.financechain.server.seal;

import com.google.common.util.concurrent.Uninterruptibles;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;

/** Has one thread of long work leave most of its core to callers, while there are any. */
final class Pace {
  private static final int REST_FOR_WORK = 1;

  private final ThreadMXBean threads = ManagementFactory.getThreadMXBean();
  private final BooleanSupplier hasCallers;
  private long restedAtNanos = threads.getCurrentThreadCpuTime();

  Pace(BooleanSupplier hasCallers) {
    this.hasCallers = hasCallers;
  }

  /** Rests by the processor time that the thread has used since it was last asked. */
  void rest() {
    long now = threads.getCurrentThreadCpuTime();
    if (hasCallers.getAsBoolean()) {
      Uninterruptibles.sleepUninterruptibly(
          REST_FOR_WORK * (now - restedAtNanos), TimeUnit.NANOSECONDS);
    }
    restedAtNanos = now;
  }
}
