package io.financechain.server.ledger.chain;

import com.google.common.base.Strings;
import io.financechain.format.Given;
import io.financechain.server.ledger.AccountTerms;
import io.financechain.server.ledger.AskedLeg;
import io.financechain.server.ledger.Asset;
import io.financechain.server.ledger.Change;
import io.financechain.server.ledger.Condition;
import io.financechain.server.ledger.GroupPlace;
import io.financechain.server.ledger.Hold;
import io.financechain.server.ledger.LedgerSettings;
import io.financechain.server.ledger.Leg;
import io.financechain.server.ledger.RefundTerms;
import io.financechain.server.ledger.Request;
import io.financechain.server.ledger.Settings;
import io.financechain.server.ledger.Signature;
import io.financechain.server.ledger.Transaction;
import io.financechain.server.ledger.Write;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The fields of a transaction, under their numbers in docs/formats.md and journal.proto. This is
 * the one place that lists them, for the digest and for the journal's record alike.
 */
public final class TransactionFields {
  static final int TYPE = 4;
  static final int LEGS = 9;
  static final int REVERSES = 10;
  static final int HOLD = 11;
  static final int ACCOUNT = 12;
  static final int ASSET = 13;
  static final int HOLD_AFTER = 23;
  private static final int GIVEN_FIELDS = 14;

  private TransactionFields() {}

  /** Writes the fields that come before its blocks in a record. */
  public static void writeFirst(Transaction transaction, Fields out) {
    Write write = transaction.write();
    Change change = transaction.change();
    out.number(1, transaction.sequence());
    out.time(2, transaction.timeMicros());
    out.number(3, transaction.rulesVersion());
    out.kind(TYPE, transaction.kind());
    out.text(5, write.actor());
    keyAndMetadata(write, out);
    for (int i = 0; i < change.legs().size(); i++) {
      leg(LEGS, change.legs().get(i), out);
    }
    if (write.request() instanceof Request.Reverse reverse) {
      out.number(REVERSES, reverse.sequence());
    }
    if (change.hold() != null) {
      hold(HOLD, change.hold(), out);
    }
    if (change.account() != null) {
      account(change.account(), out);
    }
    if (change.asset() != null) {
      asset(change.asset().code(), change.asset().scale(), out);
    }
    givenFields(write.request(), out);
    for (int i = 0; i < write.signatures().size(); i++) {
      signature(write.signatures().get(i), out);
    }
  }

  /** Writes those that come after its blocks. Only a transaction of version 2 has any. */
  public static void writeRest(Transaction transaction, Fields out) {
    Change change = transaction.change();
    conditionsAndGroup(change.conditions(), transaction.write().group(), out);
    for (int i = 0; i < change.askedLegs().size(); i++) {
      AskedLeg leg = change.askedLegs().get(i);
      askedLeg(22, leg, leg.amount(), leg.asset(), out);
    }
    if (change.holdAfter() != null) {
      hold(HOLD_AFTER, change.holdAfter(), out);
    }
    if (change.refund() != null) {
      refund(change.refund(), out);
    }
    if (change.settings() != null) {
      ledgerSettings(change.settings(), out);
    }
    date(transaction.write(), out);
    if (transaction.write().request() instanceof Request.SealLedger sealing) {
      SealFields.terms(sealing.seal(), out);
    }
  }

  /** Writes what a record has last, and its digest has only by a hash. */
  public static void writeUnhashed(Transaction transaction, Fields out) {
    if (transaction.write().request() instanceof Request.SealLedger sealing) {
      SealFields.totals(sealing.seal(), out);
    }
  }

  static void date(Write write, Fields out) {
    if (write.isDated()) {
      out.time(27, write.effectiveMicros());
    }
  }

  static void conditionsAndGroup(
      List<Condition> conditions, @Nullable GroupPlace group, Fields out) {
    for (int i = 0; i < conditions.size(); i++) {
      Condition condition = conditions.get(i);
      int start = out.begin(20);
      out.text(1, condition.accountId());
      if (condition.height() != null) {
        out.numberOrZero(2, condition.height());
      }
      out.text(3, Strings.nullToEmpty(condition.minAvailable()));
      out.text(4, Strings.nullToEmpty(condition.maxBalance()));
      out.end(start);
    }
    if (group != null) {
      int start = out.begin(21);
      out.number(1, group.index());
      out.number(2, group.size());
      out.bytes(3, group.hash());
      out.end(start);
    }
  }

  static void askedLeg(int field, AskedLeg leg, String amount, String asset, Fields out) {
    int start = out.begin(field);
    out.text(1, leg.origin());
    out.text(2, leg.destination());
    out.text(3, amount);
    out.text(4, asset);
    out.flag(20, leg.upTo());
    out.elements(21, leg.fallbackOrigins());
    out.end(start);
  }

  static void refund(RefundTerms refund, Fields out) {
    int start = out.begin(24);
    out.number(1, refund.sequence());
    out.elements(2, refund.amounts());
    out.elements(3, refund.earlier());
    out.end(start);
  }

  static void ledgerSettings(LedgerSettings settings, Fields out) {
    int start = out.begin(25);
    out.flag(1, settings.isStrict());
    if (settings.closedBeforeMicros() != 0) {
      out.time(2, settings.closedBeforeMicros());
    }
    out.end(start);
  }

  static void keyAndMetadata(Write write, Fields out) {
    out.text(6, write.keyNamespace());
    out.text(7, write.idempotencyKey());
    out.pairs(8, write.metadata());
  }

  static void asset(String code, int scale, Fields out) {
    int start = out.begin(ASSET);
    out.text(1, code);
    out.number(2, scale);
    out.end(start);
  }

  /** Names what the caller said and the ledger would otherwise have chosen. */
  static void givenFields(Request request, Fields out) {
    switch (request.kind()) {
      case DEPOSIT, POST -> {
        Request.Payment payment = (Request.Payment) request;
        for (int i = 0; i < payment.legCount(); i++) {
          if (!payment.leg(i).asset().isEmpty()) {
            out.element(GIVEN_FIELDS, Given.legAsset(i));
          }
        }
      }
      case ADJUST_HOLD -> {
        Request.AdjustHold adjust = (Request.AdjustHold) request;
        given(adjust.amount() != null, Given.HOLD_AMOUNT, out);
        given(adjust.expiresInMicros() != null, Given.HOLD_EXPIRY, out);
      }
      case UPDATE_LEDGER -> {
        Request.UpdateLedger update = (Request.UpdateLedger) request;
        given(update.isStrict() != null, Given.STRICT, out);
        given(update.closedBeforeMicros() != null, Given.CLOSED_BEFORE, out);
      }
      case CAPTURE_HOLD, PARTIAL_CAPTURE ->
          given(!((Request.CaptureHold) request).amount().isEmpty(), Given.CAPTURE_AMOUNT, out);
      case OPEN_ACCOUNT ->
          given(!((Request.OpenAccount) request).asset().isEmpty(), Given.ASSET, out);
      case UPDATE_ACCOUNT -> {
        Request.UpdateAccount update = (Request.UpdateAccount) request;
        given(update.status() != null, Given.STATUS, out);
        given(update.overdraftLimit() != null, Given.OVERDRAFT_LIMIT, out);
        given(update.ownerKey() != null, Given.OWNER_KEY, out);
        given(update.metadata() != null, Given.ACCOUNT_METADATA, out);
      }
      case RECOVER_OWNER_KEY -> out.element(GIVEN_FIELDS, Given.OWNER_KEY);
      case WITHDRAW,
          TRANSFER,
          FALLBACK_TRANSFER,
          REVERSE,
          REVERSE_REST,
          REFUND,
          PLACE_HOLD,
          RELEASE_HOLD,
          EXPIRE_HOLD,
          DEFINE_ASSET,
          SEAL -> {}
    }
  }

  private static void given(boolean isGiven, String name, Fields out) {
    if (isGiven) {
      out.element(GIVEN_FIELDS, name);
    }
  }

  /** Writes a leg as a field of a transaction or of a receipt. */
  public static void leg(int field, Leg leg, Fields out) {
    int start = out.begin(field);
    out.text(1, leg.origin());
    out.text(2, leg.destination());
    out.amount(3, leg.amount(), leg.asset());
    out.text(4, leg.asset().code());
    out.end(start);
  }

  private static void hold(int field, Hold hold, Fields out) {
    int start = out.begin(field);
    out.number(1, hold.id());
    out.text(2, hold.origin());
    out.text(3, hold.destination());
    out.amount(4, hold.amount(), hold.asset());
    out.text(5, hold.asset().code());
    if (hold.expiresInMicros() != 0) {
      out.time(6, hold.expiresInMicros());
      out.time(7, hold.expiresAtMicros());
    }
    out.flag(20, hold.isExternal());
    if (hold.captured() != null) {
      out.amount(21, hold.captured(), hold.asset());
    }
    out.end(start);
  }

  private static void account(AccountTerms account, Fields out) {
    int start = out.begin(ACCOUNT);
    out.text(1, account.accountId());
    out.text(2, account.asset().code());
    settings(account.settings(), account.asset(), out);
    out.end(start);
  }

  /** Writes those fields of an account that are its settings. */
  public static void settings(Settings settings, Asset asset, Fields out) {
    out.status(3, settings.status());
    out.amount(4, settings.overdraftLimit(), asset);
    out.bytes(5, settings.ownerKey());
    out.pairs(6, settings.metadata());
  }

  private static void signature(Signature signature, Fields out) {
    int start = out.begin(15);
    out.text(1, signature.accountId());
    out.bytes(2, signature.publicKey());
    out.bytes(3, signature.signature());
    out.end(start);
  }
}
