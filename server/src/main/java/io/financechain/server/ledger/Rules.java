package io.financechain.server.ledger;

import static io.financechain.v1.ErrorReason.ASSET_NOT_FOUND;
import static io.financechain.v1.ErrorReason.HOLD_NOT_FOUND;
import static io.financechain.v1.ErrorReason.SIGNATURE_INVALID;
import static io.financechain.v1.ErrorReason.SIGNATURE_REQUIRED;
import static io.financechain.v1.ErrorReason.TRANSACTION_NOT_FOUND;

import io.financechain.v1.ErrorReason;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;

/**
 * Decides writes. Each operation is a ladder of refusals in a fixed order, and changes nothing.
 *
 * <p>Audits run these rules again over old journals. So a change must never refuse or alter what
 * they once accepted. What is new gets a new {@link Transaction#rulesVersion}.
 */
public final class Rules {
  public static final int LATEST_VERSION = 2;

  /**
   * What is said before a date or a height is looked at: that the request names something unknown,
   * or lacks its owner's consent. Those two come before all else, as no change of funds mends them.
   */
  private static final Set<ErrorReason> SAID_FIRST =
      EnumSet.of(
          ASSET_NOT_FOUND,
          HOLD_NOT_FOUND,
          TRANSACTION_NOT_FOUND,
          SIGNATURE_REQUIRED,
          SIGNATURE_INVALID);

  private Rules() {}

  /** Decides a write that has passed {@link Validation} and whose signatures are true. */
  public static Decision decide(Write write, Books books, long nowMicros) {
    Decision decision = unconditionally(write, books, nowMicros);
    if (decision instanceof Decision.Refused refused
        && SAID_FIRST.contains(refused.refusal().reason())) {
      return decision;
    }
    Decision.Refused misdated = write.isDated() ? DateRules.check(write, books, nowMicros) : null;
    if (misdated != null) {
      return misdated;
    }
    return write.conditions().isEmpty()
        ? decision
        : ConditionRules.check(write, decision, books, nowMicros);
  }

  /** Returns the first transaction of a ledger that was made to be strict. */
  public static Transaction strictBeginning(long timeMicros) {
    Write write = Write.of(new Request.UpdateLedger(true, null, /* raisesLevel= */ false));
    return new Transaction(1, timeMicros, write, Change.of(new LedgerSettings(true, 0)));
  }

  private static Decision unconditionally(Write write, Books books, long nowMicros) {
    Request request = write.request();
    return switch (request.kind()) {
      case DEPOSIT, WITHDRAW, TRANSFER, FALLBACK_TRANSFER, POST ->
          LegRules.pay((Request.Payment) request, write, books);
      case REVERSE, REVERSE_REST, REFUND -> RefundRules.giveBack(write, books);
      case PLACE_HOLD -> HoldRules.place((Request.PlaceHold) request, write, books);
      case CAPTURE_HOLD, PARTIAL_CAPTURE, ADJUST_HOLD, RELEASE_HOLD, EXPIRE_HOLD ->
          HoldRules.actOn(write, books, nowMicros);
      case OPEN_ACCOUNT -> AccountRules.open((Request.OpenAccount) request, books);
      case UPDATE_ACCOUNT -> AccountRules.update((Request.UpdateAccount) request, write, books);
      case RECOVER_OWNER_KEY -> AccountRules.recover((Request.RecoverOwnerKey) request, books);
      case DEFINE_ASSET -> LedgerRules.define((Request.DefineAsset) request, books);
      case UPDATE_LEDGER -> LedgerRules.update((Request.UpdateLedger) request, books, nowMicros);
      case SEAL -> new Decision.Approved(Change.ofLegs(List.of(), List.of()));
    };
  }
}
