package io.financechain.server.engine;

import com.google.common.math.IntMath;
import io.financechain.format.Proposals;
import io.financechain.server.shares.Budget;
import io.financechain.v1.Transaction;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * The memory that a server's engines share. Calls in flight draw on one budget, and the caches get
 * equal parts.
 */
public final class Room {
  // Rough heap costs: of a call's request and reply, and of a leg from its turn to its commit.
  static final int CALL_BYTES = 512;
  private static final int WIRE_BYTE_BYTES = 4;
  private static final int PAIR_BYTES = 160;
  private static final int LEG_BYTES = 512;
  private static final int PLANNED_LEG_BYTES = 4096;

  final Engine.Options options;

  private final Budget inFlightBytes;
  private final AtomicInteger engines = new AtomicInteger();

  public Room(Engine.Options options) {
    this.options = options;
    this.inFlightBytes = new Budget(options.inFlightBytes());
  }

  /** Returns what a proposal counts against the budget. */
  static long weight(Transaction proposal) {
    // Measuring costs as much as encoding, and valid legs are small.
    boolean small = Proposals.hasOnlyLegs(proposal);
    return CALL_BYTES
        + (long) LEG_BYTES * proposal.getLegsCount()
        + (small
            ? 0
            : (long) WIRE_BYTE_BYTES * proposal.getSerializedSize()
                + PAIR_BYTES
                    * (long)
                        (proposal.getMetadataCount()
                            + proposal.getAccount().getAccountMetadataCount()));
  }

  /** Counts one more engine, and returns its door. */
  Admission enter() {
    engines.incrementAndGet();
    return new Admission(inFlightBytes);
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
