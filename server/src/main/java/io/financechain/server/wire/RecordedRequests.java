package io.financechain.server.wire;

import io.financechain.format.Given;
import io.financechain.format.Micros;
import io.financechain.server.ledger.AskedLeg;
import io.financechain.server.ledger.Pairs;
import io.financechain.server.ledger.Request;
import io.financechain.server.refusal.RefusalException;
import io.financechain.v1.AccountSettings;
import io.financechain.v1.HoldTerms;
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
        yield new Request.Deposit(leg.destination(), leg.amount(), givenAsset(fields, 0));
      }
      case WITHDRAW -> {
        AskedLeg leg = onlyLeg(fields, true, false);
        yield new Request.Withdraw(leg.origin(), leg.amount(), "");
      }
      case TRANSFER -> {
        AskedLeg leg = onlyLeg(fields, true, true);
        yield new Request.Transfer(leg.origin(), leg.destination(), leg.amount(), "");
      }
      case POST -> post(fields);
      case REVERSE -> new Request.Reverse(recorded.getReverses());
      case PLACE_HOLD ->
          new Request.PlaceHold(
              hold.getOrigin(),
              hold.getDestination(),
              hold.getAmount(),
              hold.hasExpiresIn() ? Micros.of(hold.getExpiresIn()) : null);
      case CAPTURE_HOLD ->
          new Request.CaptureHold(
              hold.getHoldId(),
              isGiven(recorded, Given.CAPTURE_AMOUNT) && fields.legs.size() > 0
                  ? fields.legs.get(0).amount()
                  : "");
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

  private static Request.Post post(RecordFields fields) {
    List<Request.PostLeg> legs = new ArrayList<>(fields.legs.size());
    for (AskedLeg leg : fields.legs) {
      String asset = givenAsset(fields, legs.size());
      legs.add(new Request.PostLeg(leg.origin(), leg.destination(), leg.amount(), asset));
    }
    return new Request.Post(legs);
  }

  private static AskedLeg onlyLeg(RecordFields fields, boolean hasOrigin, boolean hasDestination) {
    if (fields.legs.size() != 1) {
      throw RefusalException.invalid("a " + fields.type + " has exactly one leg");
    }
    AskedLeg leg = fields.legs.get(0);
    if ((!hasOrigin && !leg.origin().isEmpty())
        || (!hasDestination && !leg.destination().isEmpty())) {
      throw RefusalException.invalid("a " + fields.type + " names only one account");
    }
    return leg;
  }

  private static String givenAsset(RecordFields fields, int leg) {
    return fields.rest.getGivenFieldsCount() > 0 && isGiven(fields.rest, Given.legAsset(leg))
        ? fields.legs.get(leg).asset()
        : "";
  }

  private static boolean isGiven(Transaction recorded, String field) {
    return recorded.getGivenFieldsList().contains(field);
  }
}
