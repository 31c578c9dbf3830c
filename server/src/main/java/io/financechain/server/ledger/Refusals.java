package io.financechain.server.ledger;

import static io.financechain.v1.ErrorReason.ACCOUNT_CLOSED;
import static io.financechain.v1.ErrorReason.ACCOUNT_EXISTS;
import static io.financechain.v1.ErrorReason.ACCOUNT_FROZEN;
import static io.financechain.v1.ErrorReason.ACCOUNT_NOT_EMPTY;
import static io.financechain.v1.ErrorReason.ACCOUNT_NOT_FOUND;
import static io.financechain.v1.ErrorReason.ALREADY_REVERSED;
import static io.financechain.v1.ErrorReason.ASSET_EXISTS;
import static io.financechain.v1.ErrorReason.ASSET_NOT_FOUND;
import static io.financechain.v1.ErrorReason.BALANCE_OVERFLOW;
import static io.financechain.v1.ErrorReason.CONDITION_FAILED;
import static io.financechain.v1.ErrorReason.HOLD_NOT_OPEN;
import static io.financechain.v1.ErrorReason.INSUFFICIENT_FUNDS;
import static io.financechain.v1.ErrorReason.INVALID_AMOUNT;
import static io.financechain.v1.ErrorReason.INVALID_REQUEST;
import static io.financechain.v1.ErrorReason.NOT_REVERSIBLE;
import static io.financechain.v1.ErrorReason.PERIOD_CLOSED;
import static io.financechain.v1.ErrorReason.REFUND_TOO_LARGE;
import static io.financechain.v1.ErrorReason.SAME_ACCOUNT;
import static io.financechain.v1.ErrorReason.SIGNATURE_INVALID;
import static io.financechain.v1.ErrorReason.SIGNATURE_REQUIRED;

import com.google.common.base.Ascii;
import io.financechain.server.ledger.Decision.Refused;
import io.financechain.server.refusal.Refusal;
import io.financechain.v1.ErrorReason;
import io.financechain.v1.Hold.Status;
import java.math.BigDecimal;

/** The words of the rules' refusals. */
final class Refusals {
  private Refusals() {}

  static Refused noAccount(String id) {
    return new Refused(Refusal.noAccount(id));
  }

  static Refused notOpened(String id) {
    return ofAccount(
        ACCOUNT_NOT_FOUND,
        id,
        "does not exist, and in a strict ledger an account must be opened first");
  }

  static Refused unfitId(String id, String fault) {
    return ofAccount(INVALID_REQUEST, id, fault + ", so a strict ledger does not open it");
  }

  static Refused openEnd(int index, AskedLeg leg) {
    return of(
        INVALID_REQUEST,
        "legs[%s] has no %s; if money is meant to %s this strict ledger, say external: true"
            .formatted(
                index,
                leg.origin().isEmpty() ? "origin" : "destination",
                leg.origin().isEmpty() ? "enter" : "leave"));
  }

  static Refused notExternal(int index) {
    return of(
        INVALID_REQUEST,
        "legs[" + index + "] says external, but has both an origin and a destination");
  }

  static Refused unmet(Condition condition, String cause) {
    return ofAccount(CONDITION_FAILED, condition.accountId(), "fails its condition: " + cause);
  }

  static Refused reopening(long closedBeforeMicros) {
    return of(
        INVALID_REQUEST,
        "closed_before only moves forward, and the ledger's is "
            + Refusal.time(closedBeforeMicros));
  }

  static Refused closingTheFuture() {
    return of(INVALID_REQUEST, "closed_before must not be in the future");
  }

  static Refused datedInTheFuture() {
    return of(INVALID_REQUEST, "effective_at must not be in the future");
  }

  static Refused datedBefore(Transaction original) {
    return of(
        INVALID_REQUEST,
        "effective_at must not be before the date of transaction %s, which is %s"
            .formatted(original.sequence(), Refusal.time(original.effectiveMicros())));
  }

  static Refused periodClosed(LedgerSettings settings) {
    return of(
        PERIOD_CLOSED,
        "effective_at is in a closed period; nothing more can be booked before "
            + Refusal.time(settings.closedBeforeMicros()));
  }

  static Refused accountExists(String id) {
    return ofAccount(ACCOUNT_EXISTS, id, "exists already");
  }

  static Refused closed(Account account) {
    return ofAccount(ACCOUNT_CLOSED, account.id(), "is closed");
  }

  static Refused notActive(Account account) {
    return account.isClosed()
        ? closed(account)
        : ofAccount(ACCOUNT_FROZEN, account.id(), "is frozen");
  }

  static Refused cannotClose(Account account, String cause) {
    return ofAccount(ACCOUNT_NOT_EMPTY, account.id(), "cannot close: " + cause);
  }

  static Refused sameAccount(String id) {
    return ofAccount(SAME_ACCOUNT, id, "is both origin and destination");
  }

  static Refused otherAsset(Account account, String code) {
    return new Refused(Refusal.otherAsset(account.id(), account.asset().code(), code));
  }

  static Refused noAsset(String code) {
    return of(
        ASSET_NOT_FOUND, "asset " + code + " is not an ISO 4217 currency and has not been defined");
  }

  static Refused assetExists(Asset asset) {
    return of(
        ASSET_EXISTS, "asset " + asset.code() + " exists already, with scale " + asset.scale());
  }

  /** Says why {@link Asset#parse} gave no amount. */
  static Refused unfitAmount(String field, String text, Asset asset) {
    String cause =
        asset.isTooFine(new BigDecimal(text))
            ? "has more than the " + asset.scale() + " decimal places of " + asset.code()
            : "is too large: its minor units overflow 128 bits";
    return of(INVALID_AMOUNT, field + " " + text + " " + cause);
  }

  static Refused insufficientFunds(Account account, Amount amount) {
    Asset asset = account.asset();
    Amount spendable = account.available().plus(account.settings().overdraftLimit());
    return ofAccount(
        INSUFFICIENT_FUNDS,
        account.id(),
        "has insufficient funds: it needs %s %s and may spend %s"
            .formatted(
                asset.print(amount),
                asset.code(),
                asset.print(spendable.isNegative() ? Amount.ZERO : spendable)));
  }

  static Refused overflow(Account account) {
    return ofAccount(BALANCE_OVERFLOW, account.id(), "would overflow 128 bits of minor units");
  }

  static Refused noTransaction(long sequence) {
    return new Refused(Refusal.noTransaction(sequence));
  }

  static Refused notReversible(Transaction original) {
    return of(
        NOT_REVERSIBLE,
        "transaction %s is a %s, which %s"
            .formatted(
                original.sequence(),
                original.kind(),
                original.kind() == Kind.REFUND
                    ? "cannot be reversed or refunded"
                    : "has no legs to reverse"));
  }

  static Refused nothingLeft(Transaction original) {
    return of(
        ALREADY_REVERSED, "transaction " + original.sequence() + " has been refunded in full");
  }

  static Refused amountsMiscounted(Request.Refund refund, Transaction original) {
    return of(
        INVALID_REQUEST,
        "amounts needs one amount for each leg of transaction %s, which has %s, but it has %s; give 0 for a leg that stays"
            .formatted(
                original.sequence(), original.change().legs().size(), refund.amounts().size()));
  }

  static Refused refundTooLarge(Subject subject, int leg, Amount amount) {
    Asset asset = subject.legs().get(leg).asset();
    return of(
        REFUND_TOO_LARGE,
        "amounts[%s] is %s, and only %s is left of that leg of transaction %s"
            .formatted(
                leg,
                asset.print(amount),
                asset.print(subject.rest(leg)),
                subject.transaction().sequence()));
  }

  static Refused alreadyReversed(Transaction original, Transaction reversal) {
    return of(
        ALREADY_REVERSED,
        "transaction %s was reversed by transaction %s"
            .formatted(original.sequence(), reversal.sequence()));
  }

  static Refused noHold(long id) {
    return new Refused(Refusal.noHold(id));
  }

  static Refused holdEnded(Hold hold, Status status, Transaction ending) {
    return notOpen(
        hold,
        status,
        "transaction " + ending.sequence() + " " + Ascii.toLowerCase(status.name()) + " it");
  }

  static Refused holdExpired(Hold hold) {
    return notOpen(hold, Status.EXPIRED, "it has expired");
  }

  static Refused holdNotDue(Hold hold) {
    return of(INVALID_REQUEST, "hold " + hold.id() + " is not due");
  }

  static Refused pastHold(String amount, Hold hold) {
    return of(
        INVALID_AMOUNT,
        "amount "
            + amount
            + " is more than the hold's "
            + (hold.captured() == null ? "" : "remaining ")
            + hold.asset().print(hold.amount()));
  }

  static Refused unsigned(Account account) {
    return ofAccount(SIGNATURE_REQUIRED, account.id(), "needs a signature by its owner key");
  }

  static Refused signedByAnother(Account account) {
    return ofAccount(
        SIGNATURE_INVALID, account.id(), "has an owner key other than the one that signed");
  }

  private static Refused notOpen(Hold hold, Status status, String cause) {
    String message =
        "hold %s is not open: %s, and its status is %s".formatted(hold.id(), cause, status);
    return new Refused(new Refusal(HOLD_NOT_OPEN, message, "", status.name()));
  }

  private static Refused ofAccount(ErrorReason reason, String id, String cause) {
    return new Refused(Refusal.ofAccount(reason, id, cause));
  }

  private static Refused of(ErrorReason reason, String message) {
    return new Refused(new Refusal(reason, message));
  }
}
