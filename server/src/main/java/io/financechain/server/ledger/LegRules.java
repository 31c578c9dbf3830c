package io.financechain.server.ledger;

import static io.financechain.v1.ErrorReason.ALREADY_REVERSED;
import static io.financechain.v1.ErrorReason.NOT_REVERSIBLE;

import com.google.protobuf.ByteString;
import io.financechain.format.Proposals;
import io.financechain.server.refusal.RefusalException;
import io.financechain.v1.Asset;
import io.financechain.v1.Leg;
import io.financechain.v1.Transaction;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;

/** The rules for moving money. */
final class LegRules {
  private LegRules() {}

  static Decision post(Transaction proposal, Worksheet sheet) {
    return moveAll(proposal, proposal.getLegsList(), sheet);
  }

  static Decision reverse(Transaction proposal, Worksheet sheet) {
    String name = "transaction " + proposal.getReverses();
    Subject subject = sheet.subject(proposal.getReverses());
    if (subject == null) {
      throw RefusalException.noTransaction(proposal.getReverses());
    }
    Transaction original = subject.transaction();
    if (original.getLegsCount() == 0) {
      throw new RefusalException(
          NOT_REVERSIBLE, name + " is a " + original.getType() + ", which has no legs to reverse");
    }
    if (subject.sequel() != 0) {
      throw new RefusalException(
          ALREADY_REVERSED, name + " was reversed by transaction " + subject.sequel());
    }
    List<Leg> inverted = new ArrayList<>();
    for (int i = original.getLegsCount() - 1; i >= 0; i--) {
      Leg leg = original.getLegs(i);
      inverted.add(
          leg.toBuilder().setOrigin(leg.getDestination()).setDestination(leg.getOrigin()).build());
    }
    return moveAll(proposal, inverted, sheet);
  }

  private static Decision moveAll(Transaction proposal, List<Leg> legs, Worksheet sheet) {
    // Consent comes first, or a request that its owner never signed could use up a key.
    for (Leg leg : legs) {
      Head origin = leg.getOrigin().isEmpty() ? null : sheet.find(leg.getOrigin());
      if (origin != null) {
        Owners.requireConsent(origin, proposal);
      }
    }
    Transaction.Builder draft = withoutLegs(proposal);
    for (Leg leg : legs) {
      draft.addLegs(
          move(leg, Validation.legField(proposal, draft.getLegsCount(), "amount"), sheet));
    }
    return new Decision.Approved(draft);
  }

  /** Enters one leg on the worksheet, and returns it with its asset and at that asset's scale. */
  private static Leg move(Leg leg, String amountField, Worksheet sheet) {
    Head origin = leg.getOrigin().isEmpty() ? null : sheet.requireAccount(leg.getOrigin());
    Head destination = leg.getDestination().isEmpty() ? null : sheet.find(leg.getDestination());
    if (!leg.getAsset().isEmpty()) {
      Guards.requireAsset(origin, leg.getAsset());
    }
    Head existing = origin == null && leg.getAsset().isEmpty() ? destination : origin;
    Asset asset =
        existing != null ? Guards.assetOf(existing) : sheet.assetOrDefault(leg.getAsset());
    Guards.requireAsset(destination, asset.getCode());
    BigDecimal amount = Amounts.of(amountField, leg.getAmount(), asset);
    if (origin != null) {
      Guards.requireActive(origin);
    }
    Guards.requireNotClosed(destination);
    if (origin != null) {
      Guards.requireFunds(origin, amount);
      Guards.requireDifferent(origin, leg.getDestination());
      sheet.put(origin.withAmounts(origin.balance().subtract(amount), origin.held()));
    }
    if (!leg.getDestination().isEmpty()) {
      credit(
          destination != null ? destination : opened(leg.getDestination(), asset), amount, sheet);
    }
    return Leg.newBuilder()
        .setOrigin(leg.getOrigin())
        .setDestination(leg.getDestination())
        .setAmount(Amounts.print(amount))
        .setAsset(asset.getCode())
        .build();
  }

  private static Transaction.Builder withoutLegs(Transaction proposal) {
    if (!Proposals.hasOnlyLegs(proposal)) {
      return proposal.toBuilder().clearLegs();
    }
    return Transaction.newBuilder()
        .setType(proposal.getType())
        .setActor(proposal.getActor())
        .setKeyNamespace(proposal.getKeyNamespace())
        .setIdempotencyKey(proposal.getIdempotencyKey());
  }

  private static void credit(Head account, BigDecimal amount, Worksheet sheet) {
    BigDecimal balance = account.balance().add(amount);
    Guards.requireFits(account, balance);
    sheet.put(account.withAmounts(balance, account.held()));
  }

  private static Head opened(String id, Asset asset) {
    return Head.empty(id, asset.getCode(), asset.getScale(), ByteString.EMPTY, ByteString.EMPTY);
  }
}
