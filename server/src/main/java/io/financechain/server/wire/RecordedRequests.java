package io.financechain.server.wire;

import io.financechain.format.Given;
import io.financechain.format.Micros;
import io.financechain.server.ledger.AskedLeg;
import io.financechain.server.ledger.LedgerSettings;
import io.financechain.server.ledger.Pairs;
import io.financechain.server.ledger.Request;
import io.financechain.server.ledger.Seal;
import io.financechain.server.refusal.RefusalException;
import io.financechain.v1.AccountSettings;
import io.financechain.v1.HoldTerms;
import io.financechain.v1.SealTerms;
import io.financechain.v1.SealTotals;
import io.financechain.v1.Transaction;
import java.util.ArrayList;
import java.util.List;

/** Finds, in a recorded transaction, the request that made it. */
final class RecordedRequests {
  private RecordedRequests() {}

  static Request of(RecordFields fields) {
    Transaction recorded = fields.rest;
    HoldTerms hold = recorded.getHold();
    AccountSettings account = recorded.getAccount();
    return switch (fields.type) {
      case DEPOSIT -> {
        AskedLeg leg = onlyLeg(fields, false, true);
        yield new Request.Deposit(leg.destination(), leg.amount(), givenAsset(fields, 0, leg));
      }
      case WITHDRAW -> {
        AskedLeg leg = onlyLeg(fields, true, false);
        yield new Request.Withdraw(leg.origin(), leg.amount(), "", leg.upTo());
      }
      case TRANSFER, FALLBACK_TRANSFER -> {
        AskedLeg leg = onlyLeg(fields, true, true);
        yield new Request.Transfer(
            leg.origin(), leg.destination(), leg.amount(), "", leg.upTo(), leg.fallbackOrigins());
      }
      case POST -> post(fields);
      case REVERSE, REVERSE_REST -> new Request.Reverse(recorded.getReverses());
      case REFUND ->
          new Request.Refund(
              recorded.getRefund().getSequence(), recorded.getRefund().getAmountsList());
      case PLACE_HOLD ->
          new Request.PlaceHold(
              hold.getOrigin(),
              hold.getDestination(),
              hold.getAmount(),
              hold.hasExpiresIn() ? Micros.of(hold.getExpiresIn()) : null,
              hold.getExternal());
      case ADJUST_HOLD -> adjustment(recorded);
      case CAPTURE_HOLD, PARTIAL_CAPTURE ->
          new Request.CaptureHold(
              hold.getHoldId(),
              isGiven(recorded, Given.CAPTURE_AMOUNT) && fields.legs.size() > 0
                  ? fields.legs.get(0).amount()
                  : "",
              fields.type == Transaction.Type.PARTIAL_CAPTURE);
      case RELEASE_HOLD -> new Request.ReleaseHold(hold.getHoldId());
      case EXPIRE_HOLD -> new Request.ExpireHold(hold.getHoldId());
      case OPEN_ACCOUNT ->
          new Request.OpenAccount(
              account.getAccountId(),
              isGiven(recorded, Given.ASSET) ? account.getAsset() : "",
              account.getOverdraftLimit(),
              account.getOwnerKey(),
              Pairs.of(account.getAccountMetadataMap()));
      case UPDATE_ACCOUNT -> update(recorded);
      case RECOVER_OWNER_KEY ->
          new Request.RecoverOwnerKey(account.getAccountId(), account.getOwnerKey());
      case DEFINE_ASSET ->
          new Request.DefineAsset(recorded.getAsset().getCode(), recorded.getAsset().getScale());
      case UPDATE_LEDGER -> ledgerUpdate(recorded);
      case SEAL -> new Request.SealLedger(seal(recorded.getSeal(), recorded.getSealTotals()));
      case TYPE_UNSPECIFIED, UNRECOGNIZED ->
          throw new IllegalArgumentException("the transaction's type is unknown");
    };
  }

  static Request.UpdateAccount update(Transaction recorded) {
    AccountSettings account = recorded.getAccount();
    return new Request.UpdateAccount(
        account.getAccountId(),
        isGiven(recorded, Given.STATUS) ? account.getStatus() : null,
        isGiven(recorded, Given.OVERDRAFT_LIMIT) ? account.getOverdraftLimit() : null,
        isGiven(recorded, Given.OWNER_KEY) ? account.getOwnerKey() : null,
        isGiven(recorded, Given.ACCOUNT_METADATA)
            ? Pairs.of(account.getAccountMetadataMap())
            : null);
  }

  private static Request.AdjustHold adjustment(Transaction recorded) {
    HoldTerms after = recorded.getHoldAfter();
    return new Request.AdjustHold(
        recorded.getHold().getHoldId(),
        isGiven(recorded, Given.HOLD_AMOUNT) ? after.getAmount() : null,
        isGiven(recorded, Given.HOLD_EXPIRY) ? Micros.of(after.getExpiresIn()) : null);
  }

  private static Seal seal(SealTerms terms, SealTotals totals) {
    return new Seal(
        terms.getAsOfSequence(),
        Micros.of(terms.getAsOfTime()),
        terms.getAccounts(),
        terms.getRootHash(),
        totals.getSalt(),
        totals.getTotalsList().stream()
            .map(
                total -> new Seal.Total(total.getAsset(), total.getPositive(), total.getNegative()))
            .toList());
  }

  private static Request.UpdateLedger ledgerUpdate(Transaction recorded) {
    LedgerSettings after = RecordedChanges.settings(recorded.getLedgerSettings());
    return new Request.UpdateLedger(
        isGiven(recorded, Given.STRICT) ? after.isStrict() : null,
        isGiven(recorded, Given.CLOSED_BEFORE) ? after.closedBeforeMicros() : null,
        /* raisesLevel= */ false);
  }

  /** No record says whether a leg was called external. In a strict ledger each with one end was. */
  private static Request.Post post(RecordFields fields) {
    List<Request.PostLeg> legs = new ArrayList<>(fields.legs.size());
    for (Request.PostLeg leg : askedLegs(fields)) {
      String asset = givenAsset(fields, legs.size(), leg);
      legs.add(
          new Request.PostLeg(
              leg.origin(),
              leg.destination(),
              leg.amount(),
              asset,
              leg.upTo(),
              leg.fallbackOrigins(),
              leg.hasOneEnd()));
    }
    return new Request.Post(legs);
  }

  private static List<Request.PostLeg> askedLegs(RecordFields fields) {
    return fields.rest.getAskedLegsCount() == 0
        ? fields.legs
        : ApiWrites.legs(fields.rest.getAskedLegsList(), id -> id);
  }

  private static AskedLeg onlyLeg(RecordFields fields, boolean hasOrigin, boolean hasDestination) {
    List<Request.PostLeg> legs = askedLegs(fields);
    if (legs.size() != 1) {
      throw RefusalException.invalid("a " + fields.type + " has exactly one leg");
    }
    AskedLeg leg = legs.get(0);
    if ((!hasOrigin && !leg.origin().isEmpty())
        || (!hasDestination && !leg.destination().isEmpty())) {
      throw RefusalException.invalid("a " + fields.type + " names only one account");
    }
    return leg;
  }

  private static String givenAsset(RecordFields fields, int index, AskedLeg leg) {
    return fields.rest.getGivenFieldsCount() > 0 && isGiven(fields.rest, Given.legAsset(index))
        ? leg.asset()
        : "";
  }

  private static boolean isGiven(Transaction recorded, String field) {
    return recorded.getGivenFieldsList().contains(field);
  }
}
