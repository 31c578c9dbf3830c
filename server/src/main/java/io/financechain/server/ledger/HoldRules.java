package io.financechain.server.ledger;

import static io.financechain.v1.ErrorReason.HOLD_NOT_OPEN;
import static io.financechain.v1.ErrorReason.INVALID_AMOUNT;

import com.google.common.base.Ascii;
import io.financechain.format.Micros;
import io.financechain.server.refusal.Refusal;
import io.financechain.server.refusal.RefusalException;
import io.financechain.v1.Asset;
import io.financechain.v1.Hold;
import io.financechain.v1.HoldTerms;
import io.financechain.v1.Leg;
import io.financechain.v1.Transaction;
import java.math.BigDecimal;

/** The rules for setting money aside, and for paying or freeing it. */
final class HoldRules {
  private HoldRules() {}

  static Decision place(Transaction proposal, Worksheet sheet) {
    HoldTerms hold = proposal.getHold();
    Head origin = sheet.requireAccount(hold.getOrigin());
    Head destination = sheet.find(hold.getDestination());
    Asset asset = Guards.assetOf(origin);
    Owners.requireConsent(origin, proposal);
    Guards.requireAsset(destination, asset.getCode());
    BigDecimal amount = Amounts.of("amount", hold.getAmount(), asset);
    Guards.requireActive(origin);
    Guards.requireNotClosed(destination);
    Guards.requireFunds(origin, amount);
    Guards.requireDifferent(origin, hold.getDestination());
    Guards.requireFits(origin, origin.held().add(amount));
    return new Decision.Approved(
        proposal.toBuilder()
            .setHold(hold.toBuilder().setAmount(amount.toPlainString()).setAsset(asset.getCode())));
  }

  /** Neither funds nor the owner's consent are asked for again: the hold secured both. */
  static Decision capture(Transaction proposal, Worksheet sheet, long nowMicros) {
    HoldTerms hold = requireOpen(proposal, sheet, nowMicros);
    Head origin = sheet.requireAccount(hold.getOrigin());
    Head destination = sheet.find(hold.getDestination());
    Asset asset = Guards.assetOf(origin);
    Guards.requireAsset(destination, asset.getCode());
    String asked =
        proposal.getLegsCount() == 0 ? hold.getAmount() : proposal.getLegs(0).getAmount();
    BigDecimal amount = Amounts.of("amount", asked, asset);
    if (amount.compareTo(new BigDecimal(hold.getAmount())) > 0) {
      throw new RefusalException(
          INVALID_AMOUNT, "amount " + asked + " is more than the hold's " + hold.getAmount());
    }
    Guards.requireActive(origin);
    Guards.requireNotClosed(destination);
    if (destination != null) {
      Guards.requireFits(destination, destination.balance().add(amount));
    }
    Leg.Builder leg =
        Leg.newBuilder()
            .setOrigin(hold.getOrigin())
            .setDestination(hold.getDestination())
            .setAmount(amount.toPlainString())
            .setAsset(hold.getAsset());
    return new Decision.Approved(
        proposal.toBuilder().setHold(hold).clearLegs().addLegs(leg), expiry(hold));
  }

  static Decision release(Transaction proposal, Worksheet sheet, long nowMicros) {
    HoldTerms hold = requireOpen(proposal, sheet, nowMicros);
    return new Decision.Approved(proposal.toBuilder().setHold(hold), expiry(hold));
  }

  static Decision expire(Transaction proposal, Worksheet sheet, long nowMicros) {
    HoldTerms hold = requireNotEnded(proposal, sheet);
    if (nowMicros < expiry(hold)) {
      throw RefusalException.invalid("hold " + hold.getHoldId() + " is not due");
    }
    return new Decision.Approved(proposal.toBuilder().setHold(hold));
  }

  /** A hold is over at its time, whether or not its expiry is in the journal yet. */
  private static HoldTerms requireOpen(Transaction proposal, Worksheet sheet, long nowMicros) {
    HoldTerms hold = requireNotEnded(proposal, sheet);
    if (nowMicros >= expiry(hold)) {
      throw notOpen(hold.getHoldId(), Hold.Status.EXPIRED, "it has expired");
    }
    return hold;
  }

  private static HoldTerms requireNotEnded(Transaction proposal, Worksheet sheet) {
    long holdId = proposal.getHold().getHoldId();
    Subject subject = sheet.subject(holdId);
    if (subject == null || subject.transaction().getType() != Transaction.Type.PLACE_HOLD) {
      throw RefusalException.noHold(holdId);
    }
    if (subject.sequel() != 0) {
      Hold.Status status = subject.holdStatus();
      throw notOpen(
          holdId,
          status,
          "transaction " + subject.sequel() + " " + Ascii.toLowerCase(status.name()) + " it");
    }
    return subject.transaction().getHold();
  }

  private static RefusalException notOpen(long holdId, Hold.Status status, String cause) {
    String message = "hold " + holdId + " is not open: " + cause + ", and its status is " + status;
    return new RefusalException(new Refusal(HOLD_NOT_OPEN, message, "", status.name()));
  }

  private static long expiry(HoldTerms hold) {
    return hold.hasExpiresAt() ? Micros.of(hold.getExpiresAt()) : Long.MAX_VALUE;
  }
}
