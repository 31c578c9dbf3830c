package io.financechain.load.faults;

import java.math.BigDecimal;

/** One call as its caller saw it, with all its retries. Times are those of System.nanoTime. */
sealed interface Operation {
  /** The end of a write that was never answered. */
  long NEVER = Long.MAX_VALUE;

  long start();

  long end();

  /** A write that got a receipt. Each write has its id in its metadata. */
  record Accepted(long start, long end, String id, long sequence) implements Operation {}

  /** A write that was refused as its account had less than the amount available. */
  record Unfunded(long start, long end, String id, String account, BigDecimal amount)
      implements Operation {}

  /** A write that the server said had done nothing. */
  record Undone(long start, long end, String id) implements Operation {}

  /** A write that may be in the journal once, or not at all. */
  record InDoubt(long start, String id) implements Operation {
    @Override
    public long end() {
      return NEVER;
    }
  }

  /** A read of an account. */
  record Read(long start, long end, String account, long height, BigDecimal available)
      implements Operation {}
}
