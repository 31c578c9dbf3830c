package io.financechain.server.ledger;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.financechain.server.ledger.Decision.Approved;
import io.financechain.server.ledger.Decision.Refused;
import org.jspecify.annotations.Nullable;

/** The rules for setting money aside, and for changing, paying or freeing it. */
final class HoldRules {
  private HoldRules() {}

  static Decision place(Request.PlaceHold request, Write write, Books books) {
    Account origin = books.account(request.origin());
    Account destination = request.isExternal() ? null : books.account(request.destination());
    if (origin == null) {
      return Refusals.noAccount(request.origin());
    }
    if (!Owners.consents(origin, write)) {
      return Owners.noConsent(origin, write);
    }
    if (destination == null && !request.isExternal() && books.settings().isStrict()) {
      return Refusals.notOpened(request.destination());
    }
    Asset asset = origin.asset();
    if (destination != null && !destination.asset().equals(asset)) {
      return Refusals.otherAsset(destination, asset.code());
    }
    Amount amount = asset.parse(request.amount());
    if (amount == null) {
      return Refusals.unfitAmount("amount", request.amount(), asset);
    }
    Refused refused = setAside(origin, destination, amount);
    if (refused != null) {
      return refused;
    }
    long expiresIn = requireNonNullElse(request.expiresInMicros(), 0L);
    Hold hold =
        new Hold(
            0, request.origin(), request.destination(), amount, asset, expiresIn, Hold.NEVER, null);
    return new Approved(Change.ofHold(hold, null));
  }

  /** Decides a capture, an adjustment, a release or an expiry. */
  static Decision actOn(Write write, Books books, long nowMicros) {
    Request request = write.request();
    Subject subject = books.subject(request.subject());
    Hold hold = subject == null ? null : subject.hold();
    if (subject == null || hold == null) {
      return Refusals.noHold(request.subject());
    }
    Transaction ending = subject.ending();
    if (ending != null) {
      return Refusals.holdEnded(hold, subject.holdStatus(), ending);
    }
    boolean isDue = nowMicros >= hold.expiresAtMicros();
    if (request instanceof Request.ExpireHold) {
      return isDue ? new Approved(Change.ofHold(hold, null)) : Refusals.holdNotDue(hold);
    }
    // A hold is over at its time, whether or not its expiry is in the journal yet.
    if (isDue) {
      return Refusals.holdExpired(hold);
    }
    if (request instanceof Request.AdjustHold adjust) {
      return adjust(adjust, hold, write, books, nowMicros);
    }
    return request instanceof Request.CaptureHold capture
        ? capture(capture, hold, books)
        : new Approved(Change.ofHold(hold, null), hold.expiresAtMicros());
  }

  /** Neither funds nor the owner's consent are asked for again: the hold secured both. */
  private static Decision capture(Request.CaptureHold request, Hold hold, Books books) {
    Account origin = requireNonNull(books.account(hold.origin()));
    Account destination = destination(hold, books);
    if (destination == null && !hold.isExternal() && books.settings().isStrict()) {
      return Refusals.notOpened(hold.destination());
    }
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
    Hold after = request.keepsOpen() ? hold.afterCapturing(amount) : null;
    return new Approved(Change.ofHold(hold, after, payment), hold.expiresAtMicros());
  }

  /**
   * To hold more, or for longer, is like placing a hold. To hold less asks nothing of the payer.
   */
  private static Decision adjust(
      Request.AdjustHold request, Hold hold, Write write, Books books, long nowMicros) {
    Adjustment adjustment = Adjustment.of(request, hold, nowMicros);
    if (adjustment == null) {
      return Refusals.unfitAmount("amount", requireNonNull(request.amount()), hold.asset());
    }
    Account origin = requireNonNull(books.account(hold.origin()));
    Amount amount = hold.amount().plus(adjustment.rise());
    if (adjustment.needsPayer()) {
      if (!Owners.consents(origin, write)) {
        return Owners.noConsent(origin, write);
      }
      Amount more = adjustment.rise().isNegative() ? Amount.ZERO : adjustment.rise();
      Refused refused = setAside(origin, destination(hold, books), more);
      if (refused != null) {
        return refused;
      }
      if (hold.capturedOrZero().overflowsWith(amount)) {
        return Refusals.overflow(origin);
      }
    }
    // The new expiry counts from the transaction's time, so a delay could turn it into a later one.
    long deadline =
        request.expiresInMicros() == null || adjustment.lengthening() > 0
            ? hold.expiresAtMicros()
            : hold.expiresAtMicros()
                - request.expiresInMicros()
                + (adjustment.lengthening() == 0 ? 1 : 0);
    return new Approved(Change.ofHold(hold, hold.holding(amount)), deadline);
  }

  private static @Nullable Refused setAside(
      Account origin, @Nullable Account destination, Amount amount) {
    if (!origin.isActive()) {
      return Refusals.notActive(origin);
    }
    if (destination != null && destination.isClosed()) {
      return Refusals.closed(destination);
    }
    if (!origin.canSpend(amount)) {
      return Refusals.insufficientFunds(origin, amount);
    }
    if (destination != null && destination.id().equals(origin.id())) {
      return Refusals.sameAccount(origin.id());
    }
    return origin.held().overflowsWith(amount) ? Refusals.overflow(origin) : null;
  }

  private static @Nullable Account destination(Hold hold, Books books) {
    return hold.isExternal() ? null : books.account(hold.destination());
  }
}
