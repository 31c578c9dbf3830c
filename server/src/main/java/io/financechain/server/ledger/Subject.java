package io.financechain.server.ledger;

import io.financechain.v1.Hold.Status;
import org.jspecify.annotations.Nullable;

/**
 * The earlier transaction that a request acts on: a hold to end, or legs to reverse. Each can be
 * acted on once.
 *
 * @param sequel the transaction that has ended or reversed it, if any has
 */
public record Subject(Transaction transaction, @Nullable Transaction sequel) {
  /** Returns where the hold stands that the transaction placed. */
  public Status holdStatus() {
    if (sequel == null) {
      return Status.OPEN;
    }
    return switch (sequel.kind()) {
      case CAPTURE_HOLD -> Status.CAPTURED;
      case RELEASE_HOLD -> Status.RELEASED;
      case EXPIRE_HOLD -> Status.EXPIRED;
      default ->
          throw new IllegalStateException(
              "transaction " + sequel.sequence() + " cannot end a hold");
    };
  }
}
