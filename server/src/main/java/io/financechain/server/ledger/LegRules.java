package io.financechain.server.ledger;

import static java.util.Objects.requireNonNull;

import io.financechain.server.ledger.Decision.Refused;
import java.util.ArrayList;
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
    Refused refused = payment instanceof Request.Post post ? openEnds(post, books) : null;
    Worksheet sheet = new Worksheet(books);
    // Consent comes next, or a request that its owner never signed could use up a key.
    for (int i = 0; refused == null && i < payment.legCount(); i++) {
      refused = consent(payment.leg(i), write, sheet);
    }
    for (int i = 0; refused == null && i < payment.legCount(); i++) {
      refused = enter(payment, i, sheet, books);
    }
    if (refused != null) {
      return refused;
    }
    return new Decision.Approved(
        Change.ofLegs(
            sheet.legs(), payment.hasFlexibleLeg() ? asAsked(payment, sheet) : List.of()));
  }

  /** A leg with one end makes or burns money, so a strict ledger wants to hear that it is meant. */
  private static @Nullable Refused openEnds(Request.Post post, Books books) {
    for (int i = 0; i < post.legCount(); i++) {
      Request.PostLeg leg = post.legs().get(i);
      if (leg.isExternal() && !leg.hasOneEnd()) {
        return Refusals.notExternal(i);
      }
      if (leg.hasOneEnd() && !leg.isExternal() && books.settings().isStrict()) {
        return Refusals.openEnd(i, leg);
      }
    }
    return null;
  }

  private static @Nullable Refused consent(AskedLeg leg, Write write, Worksheet sheet) {
    for (int i = -1; i < leg.fallbackOrigins().size(); i++) {
      Account origin = sheet.find(i < 0 ? leg.origin() : leg.fallbackOrigins().get(i));
      if (origin != null && !Owners.consents(origin, write)) {
        return Owners.noConsent(origin, write);
      }
    }
    return null;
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
    if (destination == null && !asked.destination().isEmpty() && books.settings().isStrict()) {
      return Refusals.notOpened(asked.destination());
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
    if (asked.amount().isEmpty()) {
      return draw(asked, null, asset, sheet);
    }
    Amount amount = asset.parse(asked.amount());
    if (amount == null) {
      return Refusals.unfitAmount(payment.fieldName(index, "amount"), asked.amount(), asset);
    }
    return asked.isFlexible()
        ? draw(asked, amount, asset, sheet)
        : move(
            new Leg(asked.origin(), asked.destination(), amount, asset),
            origin,
            destination,
            sheet);
  }

  /** Takes an amount, or with null all there is, from a leg's origins in their order. */
  private static @Nullable Refused draw(
      AskedLeg asked, @Nullable Amount amount, Asset asset, Worksheet sheet) {
    List<String> origins = asked.origins();
    for (String id : origins) {
      Refused refused = mayPay(id, asked.destination(), asset, sheet);
      if (refused != null) {
        return refused;
      }
    }
    int legsBefore = sheet.legs().size();
    Amount owed = amount;
    for (int i = 0; i < origins.size(); i++) {
      Account origin = requireNonNull(sheet.find(origins.get(i)));
      Amount share = origin.available().isNegative() ? Amount.ZERO : origin.available();
      boolean owesTheRest = i == origins.size() - 1 && !asked.upTo();
      if (owed != null) {
        share = owesTheRest || share.exceeds(owed) ? owed : share;
        owed = owed.minus(share);
      }
      Refused refused = share.isZero() ? null : move(origin, asked.destination(), share, sheet);
      if (refused != null) {
        return refused;
      }
    }
    return sheet.legs().size() > legsBefore
        ? null
        : move(requireNonNull(sheet.find(asked.origin())), asked.destination(), Amount.ZERO, sheet);
  }

  /** Every origin must be able to pay, also one whose turn does not come. */
  private static @Nullable Refused mayPay(
      String id, String destination, Asset asset, Worksheet sheet) {
    Account origin = sheet.find(id);
    if (origin == null) {
      return Refusals.noAccount(id);
    }
    if (!origin.asset().equals(asset)) {
      return Refusals.otherAsset(origin, asset.code());
    }
    if (!origin.isActive()) {
      return Refusals.notActive(origin);
    }
    return id.equals(destination) ? Refusals.sameAccount(id) : null;
  }

  private static @Nullable Refused move(
      Account origin, String destination, Amount amount, Worksheet sheet) {
    return move(
        new Leg(origin.id(), destination, amount, origin.asset()),
        origin,
        sheet.find(destination),
        sheet);
  }

  /** An origin is null for money that comes in, and a destination if it goes out or is opened. */
  static @Nullable Refused move(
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

  /** Returns the legs of a payment that was approved, as the journal keeps what was asked. */
  private static List<Request.PostLeg> asAsked(Request.Payment payment, Worksheet sheet) {
    List<Request.PostLeg> legs = new ArrayList<>(payment.legCount());
    for (int i = 0; i < payment.legCount(); i++) {
      AskedLeg leg = payment.leg(i);
      Asset asset =
          requireNonNull(sheet.find(leg.origin().isEmpty() ? leg.destination() : leg.origin()))
              .asset();
      String amount =
          leg.amount().isEmpty() ? "" : asset.print(requireNonNull(asset.parse(leg.amount())));
      legs.add(
          new Request.PostLeg(
              leg.origin(),
              leg.destination(),
              amount,
              asset.code(),
              leg.upTo(),
              leg.fallbackOrigins(),
              false));
    }
    return legs;
  }
}
