package io.financechain.server.ledger;

import io.financechain.v1.Transaction;

/**
 * The earlier transaction that a proposal acts on: a hold to end, or legs to reverse. Each can be
 * acted on once.
 *
 * @param sequel the sequence of the transaction that has ended or reversed it, or 0
 */
public record Subject(Transaction transaction, long sequel) {
  /** Returns the sequence that a proposal or transaction acts on, or 0 if it acts on none. */
  public static long sequenceOf(Transaction transaction) {
    return switch (transaction.getType()) {
      case REVERSE -> transaction.getReverses();
      case CAPTURE_HOLD, RELEASE_HOLD, EXPIRE_HOLD -> transaction.getHold().getHoldId();
      default -> 0;
    };
  }
}
