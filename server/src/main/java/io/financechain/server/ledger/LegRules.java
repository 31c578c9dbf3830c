package io.financechain.server.ledger;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Lists;
import io.financechain.server.ledger.Decision.Refused;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The rules for moving money. */
final class LegRules {
  private LegRules() {}

  static Decision pay(Request.Payment payment, Write write, Books books) {
    // First, so that this refusal depends on no account: assets are read outside their turn.
    for (int i = 0; i < payment.legCount() && payment.namesAssets(); i++) {
      String code = payment.leg(i).asset();
      if (!code.isEmpty() && books.asset(code) == null) {
        return Refusals.noAsset(code);
      }
    }
    Worksheet sheet = new Worksheet(books);
    // Consent comes next, or a request that its owner never signed could use up a key.
    for (int i = 0; i < payment.legCount(); i++) {
      Account origin = sheet.find(payment.leg(i).origin());
      if (origin != null && !Owners.consents(origin, write)) {
        return Owners.noConsent(origin, write);
      }
    }
    for (int i = 0; i < payment.legCount(); i++) {
      Refused refused = enter(payment, i, sheet, books);
      if (refused != null) {
        return refused;
      }
    }
    return new Decision.Approved(Change.of(sheet.legs()));
  }

  static Decision reverse(Request.Reverse request, Write write, Books books) {
    Subject subject = books.subject(request.sequence());
    if (subject == null) {
      return Refusals.noTransaction(request.sequence());
    }
    List<Leg> legs = subject.transaction().change().legs();
    if (legs.isEmpty()) {
      return Refusals.notReversible(subject.transaction());
    }
    if (subject.sequel() != null) {
      return Refusals.alreadyReversed(subject.transaction(), subject.sequel());
    }
    List<Leg> inverted = Lists.reverse(legs).stream().map(Leg::inverted).toList();
    Worksheet sheet = new Worksheet(books);
    for (Leg leg : inverted) {
      Account origin = sheet.find(leg.origin());
      if (origin != null && !Owners.consents(origin, write)) {
        return Owners.noConsent(origin, write);
      }
    }
    for (Leg leg : inverted) {
      Refused refused = move(leg, sheet.find(leg.origin()), sheet.find(leg.destination()), sheet);
      if (refused != null) {
        return refused;
      }
    }
    return new Decision.Approved(Change.of(sheet.legs()));
  }

  /** Finds a leg's accounts, asset and amount, and enters it on the worksheet; or refuses it. */
  private static @Nullable Refused enter(
      Request.Payment payment, int index, Worksheet sheet, Books books) {
    AskedLeg asked = payment.leg(index);
    Account origin = sheet.find(asked.origin());
    Account destination = sheet.find(asked.destination());
    if (origin == null && !asked.origin().isEmpty()) {
      return Refusals.noAccount(asked.origin());
    }
    if (origin != null
        && !asked.asset().isEmpty()
        && !asked.asset().equals(origin.asset().code())) {
      return Refusals.otherAsset(origin, asked.asset());
    }
    Asset asset = assetOf(asked, origin, destination, books);
    if (destination != null && !destination.asset().equals(asset)) {
      return Refusals.otherAsset(destination, asset.code());
    }
    Amount amount = asset.parse(asked.amount());
    if (amount == null) {
      return Refusals.unfitAmount(payment.fieldName(index, "amount"), asked.amount(), asset);
    }
    return move(
        new Leg(asked.origin(), asked.destination(), amount, asset), origin, destination, sheet);
  }

  /** An origin is null for money that comes in, and a destination if it goes out or is opened. */
  private static @Nullable Refused move(
      Leg leg, @Nullable Account origin, @Nullable Account destination, Worksheet sheet) {
    if (origin != null && !origin.isActive()) {
      return Refusals.notActive(origin);
    }
    if (destination != null && destination.isClosed()) {
      return Refusals.closed(destination);
    }
    if (origin != null && !origin.canSpend(leg.amount())) {
      return Refusals.insufficientFunds(origin, leg.amount());
    }
    if (leg.origin().equals(leg.destination())) {
      return Refusals.sameAccount(leg.origin());
    }
    if (destination != null && destination.balance().overflowsWith(leg.amount())) {
      return Refusals.overflow(destination);
    }
    sheet.enter(leg);
    return null;
  }

  /**
   * A leg is in its origin's asset, or else that which it names, its destination's, the default.
   */
  private static Asset assetOf(
      AskedLeg leg, @Nullable Account origin, @Nullable Account destination, Books books) {
    if (origin != null) {
      return origin.asset();
    }
    if (!leg.asset().isEmpty()) {
      return requireNonNull(books.asset(leg.asset()));
    }
    return destination != null ? destination.asset() : books.defaultAsset();
  }
}
