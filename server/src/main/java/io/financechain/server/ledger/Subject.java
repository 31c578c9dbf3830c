package io.financechain.server.ledger;

import static java.util.Objects.requireNonNull;

import io.financechain.v1.Hold.Status;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The earlier transaction that a request acts on: a hold, or legs to give back.
 *
 * @param sequel the latest transaction that has acted on it, if any has. Each records enough that
 *     those before it need not be read.
 */
public record Subject(Transaction transaction, @Nullable Transaction sequel) {
  public List<Leg> legs() {
    return transaction.change().legs();
  }

  /** Returns false if a request is sure to be refused, as one that is meant for another kind. */
  public boolean fits(Request request) {
    return request instanceof Request.Refund refund
        ? refund.amounts().size() == legs().size()
        : request instanceof Request.Reverse || hold() != null;
  }

  /** Returns the transaction that has ended or reversed it, or null if none has. */
  public @Nullable Transaction ending() {
    return sequel == null || sequel.kind() == Kind.REFUND || sequel.holdAfter() != null
        ? null
        : sequel;
  }

  /**
   * Returns the hold that the transaction placed, as it is now or was when it ended; or null if it
   * placed none.
   */
  public @Nullable Hold hold() {
    if (sequel == null) {
      return transaction.placedHold();
    }
    return sequel.holdAfter() != null ? sequel.holdAfter() : sequel.holdBefore();
  }

  /** Returns where the hold stands that the transaction placed. */
  public Status holdStatus() {
    Transaction ending = ending();
    if (ending == null) {
      return Status.OPEN;
    }
    return switch (ending.kind()) {
      case CAPTURE_HOLD -> Status.CAPTURED;
      case RELEASE_HOLD -> Status.RELEASED;
      case EXPIRE_HOLD -> Status.EXPIRED;
      default ->
          throw new IllegalStateException(
              "transaction " + ending.sequence() + " cannot end a hold");
    };
  }

  public boolean isRefunded() {
    return sequel != null && sequel.change().refund() != null;
  }

  /** Returns the sum of a leg's refunds. A reversal is not among them. */
  public Amount refunded(int leg) {
    RefundTerms latest = sequel == null ? null : sequel.change().refund();
    if (sequel == null || latest == null) {
      return Amount.ZERO;
    }
    Amount earlier = amount(latest.earlier(), leg);
    return sequel.kind() == Kind.REFUND ? earlier.plus(amount(latest.amounts(), leg)) : earlier;
  }

  /** Returns what refunds have left of a leg. */
  public Amount rest(int leg) {
    return legs().get(leg).amount().minus(refunded(leg));
  }

  private Amount amount(List<String> recorded, int leg) {
    return requireNonNull(legs().get(leg).asset().parse(recorded.get(leg)));
  }
}
