package io.financechain.server.ledger.chain;

import io.financechain.format.Given;
import io.financechain.server.ledger.AccountTerms;
import io.financechain.server.ledger.Asset;
import io.financechain.server.ledger.Change;
import io.financechain.server.ledger.Hold;
import io.financechain.server.ledger.Leg;
import io.financechain.server.ledger.Request;
import io.financechain.server.ledger.Rules;
import io.financechain.server.ledger.Settings;
import io.financechain.server.ledger.Signature;
import io.financechain.server.ledger.Transaction;
import io.financechain.server.ledger.Write;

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
  private static final int GIVEN_FIELDS = 14;

  private TransactionFields() {}

  /** Writes all but its blocks. */
  public static void write(Transaction transaction, Fields out) {
    Write write = transaction.write();
    Change change = transaction.change();
    out.number(1, transaction.sequence());
    out.time(2, transaction.timeMicros());
    out.number(3, Rules.VERSION);
    out.kind(TYPE, transaction.kind());
    out.text(5, write.actor());
    keyAndMetadata(write, out);
    for (int i = 0; i < change.legs().size(); i++) {
      leg(change.legs().get(i), out);
    }
    if (write.request() instanceof Request.Reverse reverse) {
      out.number(REVERSES, reverse.sequence());
    }
    if (change.hold() != null) {
      hold(change.hold(), out);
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
      case CAPTURE_HOLD ->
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
      case WITHDRAW, TRANSFER, REVERSE, PLACE_HOLD, RELEASE_HOLD, EXPIRE_HOLD, DEFINE_ASSET -> {}
    }
  }

  private static void given(boolean isGiven, String name, Fields out) {
    if (isGiven) {
      out.element(GIVEN_FIELDS, name);
    }
  }

  private static void leg(Leg leg, Fields out) {
    int start = out.begin(LEGS);
    out.text(1, leg.origin());
    out.text(2, leg.destination());
    out.amount(3, leg.amount(), leg.asset());
    out.text(4, leg.asset().code());
    out.end(start);
  }

  private static void hold(Hold hold, Fields out) {
    int start = out.begin(HOLD);
    out.number(1, hold.id());
    out.text(2, hold.origin());
    out.text(3, hold.destination());
    out.amount(4, hold.amount(), hold.asset());
    out.text(5, hold.asset().code());
    if (hold.expiresInMicros() != 0) {
      out.time(6, hold.expiresInMicros());
      out.time(7, hold.expiresAtMicros());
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
