package io.financechain.server.wire;

import static com.google.common.base.Preconditions.checkArgument;

import io.financechain.format.Micros;
import io.financechain.server.ledger.AccountTerms;
import io.financechain.server.ledger.Amount;
import io.financechain.server.ledger.Amounts;
import io.financechain.server.ledger.AskedLeg;
import io.financechain.server.ledger.Asset;
import io.financechain.server.ledger.Change;
import io.financechain.server.ledger.Hold;
import io.financechain.server.ledger.LedgerSettings;
import io.financechain.server.ledger.Leg;
import io.financechain.server.ledger.Pairs;
import io.financechain.server.ledger.RefundTerms;
import io.financechain.server.ledger.Settings;
import io.financechain.v1.AccountSettings;
import io.financechain.v1.AccountStatus;
import io.financechain.v1.HoldTerms;
import io.financechain.v1.Transaction;
import java.util.ArrayList;
import java.util.List;

/** Reads what a recorded transaction says it did. Each amount is printed at its asset's scale. */
public final class RecordedChanges {
  /** Transactions that follow each other are mostly in one asset. Any thread may set this. */
  private static volatile Asset latest = Asset.of("USD", 2);

  private RecordedChanges() {}

  /** Reads the settings of an account that holds an asset. */
  public static Settings settings(AccountSettings account, Asset asset) {
    checkArgument(account.getStatus() != AccountStatus.UNRECOGNIZED, "a status is unknown");
    return new Settings(
        account.getStatus(),
        amount(account.getOverdraftLimit(), asset),
        account.getOwnerKey(),
        Pairs.of(account.getAccountMetadataMap()));
  }

  static Change of(RecordFields fields) {
    List<Leg> legs = new ArrayList<>(fields.legs.size());
    for (int i = 0; i < fields.legs.size(); i++) {
      AskedLeg leg = fields.legs.get(i);
      Asset asset = asset(leg.asset(), leg.amount());
      legs.add(new Leg(leg.origin(), leg.destination(), amount(leg.amount(), asset), asset));
    }
    Transaction recorded = fields.rest;
    return new Change(
        legs,
        recorded.hasHold() ? hold(recorded.getHold()) : null,
        recorded.hasHoldAfter() ? hold(recorded.getHoldAfter()) : null,
        recorded.hasAccount() ? account(recorded.getAccount()) : null,
        recorded.hasAsset() ? AssetMessages.of(recorded.getAsset()) : null,
        recorded.hasRefund() ? refund(recorded.getRefund()) : null,
        recorded.hasLedgerSettings() ? settings(recorded.getLedgerSettings()) : null,
        recorded.getAskedLegsCount() == 0
            ? List.of()
            : ApiWrites.legs(recorded.getAskedLegsList(), id -> id),
        ApiWrites.conditions(recorded.getConditionsList(), id -> id));
  }

  private static RefundTerms refund(io.financechain.v1.RefundTerms refund) {
    return new RefundTerms(refund.getSequence(), refund.getAmountsList(), refund.getEarlierList());
  }

  static LedgerSettings settings(io.financechain.v1.LedgerSettings settings) {
    return new LedgerSettings(settings.getStrict(), Micros.of(settings.getClosedBefore()));
  }

  private static Hold hold(HoldTerms hold) {
    Asset asset = asset(hold.getAsset(), hold.getAmount());
    return new Hold(
        hold.getHoldId(),
        hold.getOrigin(),
        hold.getDestination(),
        amount(hold.getAmount(), asset),
        asset,
        Micros.of(hold.getExpiresIn()),
        hold.hasExpiresAt() ? Micros.of(hold.getExpiresAt()) : Hold.NEVER,
        hold.getCaptured().isEmpty() ? null : amount(hold.getCaptured(), asset));
  }

  private static AccountTerms account(AccountSettings account) {
    Asset asset = asset(account.getAsset(), account.getOverdraftLimit());
    return new AccountTerms(account.getAccountId(), asset, settings(account, asset));
  }

  private static Asset asset(String code, String amount) {
    int point = amount.indexOf('.');
    int scale = point < 0 ? 0 : amount.length() - point - 1;
    Asset asset = latest;
    if (asset.scale() != scale || !asset.code().equals(code)) {
      asset = Asset.of(code, scale);
      latest = asset;
    }
    return asset;
  }

  private static Amount amount(String text, Asset asset) {
    Amounts.checkSyntax("amount", text);
    Amount amount = asset.parse(text);
    if (amount == null) {
      throw new IllegalArgumentException("an amount does not fit its asset");
    }
    return amount;
  }
}
