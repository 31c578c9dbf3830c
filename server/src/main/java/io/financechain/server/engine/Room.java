package io.financechain.server.engine;

import com.google.common.math.IntMath;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;

/**
 * The memory that a server's engines share. Calls in flight draw on one budget, and the caches get
 * equal parts.
 */
public final class Room {
  /** Roughly the heap that a leg takes from its turn to its commit. */
  private static final int PLANNED_LEG_BYTES = 4096;

  final Engine.Options options;

  private final AtomicLong inFlightBytes = new AtomicLong();
  private final AtomicInteger engines = new AtomicInteger();

  public Room(Engine.Options options) {
    this.options = options;
  }

  /** Counts one more engine, and returns its door. */
  Admission enter() {
    engines.incrementAndGet();
    return new Admission(options.inFlightBytes(), inFlightBytes);
  }

  void leave() {
    engines.decrementAndGet();
  }

  long accountBytesEach() {
    return options.accountBytes() / parts();
  }

  long plannedLegsEach() {
    return 1 + options.inFlightBytes() / PLANNED_LEG_BYTES / parts();
  }

  /** It changes seldom, as each change empties the caches. */
  private int parts() {
    return IntMath.ceilingPowerOfTwo(Math.max(1, engines.get()));
  }
}
