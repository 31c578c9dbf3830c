package io.financechain.server.ledger;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

/** The rules for setting money aside, and for paying or freeing it. */
final class HoldRules {
  private HoldRules() {}

  static Decision place(Request.PlaceHold request, Write write, Books books) {
    Account origin = books.account(request.origin());
    Account destination = books.account(request.destination());
    if (origin == null) {
      return Refusals.noAccount(request.origin());
    }
    if (!Owners.consents(origin, write)) {
      return Owners.noConsent(origin, write);
    }
    Asset asset = origin.asset();
    if (destination != null && !destination.asset().equals(asset)) {
      return Refusals.otherAsset(destination, asset.code());
    }
    Amount amount = asset.parse(request.amount());
    if (amount == null) {
      return Refusals.unfitAmount("amount", request.amount(), asset);
    }
    if (!origin.isActive()) {
      return Refusals.notActive(origin);
    }
    if (destination != null && destination.isClosed()) {
      return Refusals.closed(destination);
    }
    if (!origin.canSpend(amount)) {
      return Refusals.insufficientFunds(origin, amount);
    }
    if (request.origin().equals(request.destination())) {
      return Refusals.sameAccount(request.origin());
    }
    if (origin.held().overflowsWith(amount)) {
      return Refusals.overflow(origin);
    }
    long expiresIn = requireNonNullElse(request.expiresInMicros(), 0L);
    return new Decision.Approved(
        Change.of(
            new Hold(
                0, request.origin(), request.destination(), amount, asset, expiresIn, Hold.NEVER)));
  }

  static Decision end(Request.HoldEnding request, Books books, long nowMicros) {
    Subject subject = books.subject(request.holdId());
    Hold hold = subject == null ? null : subject.transaction().placedHold();
    if (subject == null || hold == null) {
      return Refusals.noHold(request.holdId());
    }
    if (subject.sequel() != null) {
      return Refusals.holdEnded(hold, subject.holdStatus(), subject.sequel());
    }
    boolean isDue = nowMicros >= hold.expiresAtMicros();
    if (request instanceof Request.ExpireHold) {
      return isDue ? new Decision.Approved(Change.of(hold)) : Refusals.holdNotDue(hold);
    }
    // A hold is over at its time, whether or not its expiry is in the journal yet.
    if (isDue) {
      return Refusals.holdExpired(hold);
    }
    return request instanceof Request.CaptureHold capture
        ? capture(capture, hold, books)
        : new Decision.Approved(Change.of(hold), hold.expiresAtMicros());
  }

  /** Neither funds nor the owner's consent are asked for again: the hold secured both. */
  private static Decision capture(Request.CaptureHold request, Hold hold, Books books) {
    Account origin = requireNonNull(books.account(hold.origin()));
    Account destination = books.account(hold.destination());
    Asset asset = hold.asset();
    if (destination != null && !destination.asset().equals(asset)) {
      return Refusals.otherAsset(destination, asset.code());
    }
    Amount amount = request.amount().isEmpty() ? hold.amount() : asset.parse(request.amount());
    if (amount == null) {
      return Refusals.unfitAmount("amount", request.amount(), asset);
    }
    if (amount.exceeds(hold.amount())) {
      return Refusals.pastHold(request.amount(), hold);
    }
    if (!origin.isActive()) {
      return Refusals.notActive(origin);
    }
    if (destination != null && destination.isClosed()) {
      return Refusals.closed(destination);
    }
    if (destination != null && destination.balance().overflowsWith(amount)) {
      return Refusals.overflow(destination);
    }
    Leg payment = new Leg(hold.origin(), hold.destination(), amount, asset);
    return new Decision.Approved(Change.of(hold, payment), hold.expiresAtMicros());
  }
}
