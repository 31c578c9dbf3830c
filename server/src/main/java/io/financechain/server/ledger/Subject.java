package io.financechain.server.ledger;

import io.financechain.v1.Hold;
import io.financechain.v1.Transaction;
import org.jspecify.annotations.Nullable;

/**
 * The earlier transaction that a proposal acts on: a hold to end, or legs to reverse. Each can be
 * acted on once.
 *
 * @param sequel the sequence of the transaction that has ended or reversed it, or 0
 * @param sequelType that transaction's type, if there is one
 */
public record Subject(Transaction transaction, long sequel, Transaction.Type sequelType) {
  /** Returns a transaction with its sequel, if it has one. */
  public static Subject of(Transaction transaction, @Nullable Transaction sequel) {
    return sequel == null
        ? new Subject(transaction, 0, Transaction.Type.TYPE_UNSPECIFIED)
        : new Subject(transaction, sequel.getSequence(), sequel.getType());
  }

  /** Returns where the hold stands that the transaction placed. */
  public Hold.Status holdStatus() {
    return switch (sequelType) {
      case TYPE_UNSPECIFIED -> Hold.Status.OPEN;
      case CAPTURE_HOLD -> Hold.Status.CAPTURED;
      case RELEASE_HOLD -> Hold.Status.RELEASED;
      case EXPIRE_HOLD -> Hold.Status.EXPIRED;
      default -> throw new IllegalStateException("transaction " + sequel + " cannot end a hold");
    };
  }

  /** Returns the sequence that a proposal or transaction acts on, or 0 if it acts on none. */
  public static long sequenceOf(Transaction transaction) {
    return switch (transaction.getType()) {
      case REVERSE -> transaction.getReverses();
      case CAPTURE_HOLD, RELEASE_HOLD, EXPIRE_HOLD -> transaction.getHold().getHoldId();
      default -> 0;
    };
  }
}
