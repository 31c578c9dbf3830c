package io.financechain.server.ledger;

import org.jspecify.annotations.Nullable;

/**
 * The direction in which a request moves a hold, which says whose right it needs.
 *
 * @param rise by how much more is held; negative if less is
 * @param lengthening by how many microseconds it lasts longer; negative if it ends sooner
 */
public record Adjustment(Amount rise, long lengthening) {
  /** Returns null if the request's amount does not fit the hold's asset. */
  public static @Nullable Adjustment of(Request.AdjustHold request, Hold hold, long nowMicros) {
    Amount amount = request.amount() == null ? hold.amount() : hold.asset().parse(request.amount());
    Long expiresIn = request.expiresInMicros();
    return amount == null
        ? null
        : new Adjustment(
            amount.minus(hold.amount()),
            expiresIn == null ? 0 : nowMicros + expiresIn - hold.expiresAtMicros());
  }

  /** Returns whether it raises or extends the hold. */
  public boolean needsPayer() {
    return rise.exceeds(Amount.ZERO) || lengthening > 0;
  }

  /** Returns whether it lowers or shortens the hold. A first expiry shortens it. */
  public boolean needsPayee() {
    return rise.isNegative() || lengthening < 0;
  }
}
