package io.financechain.server.ledger.chain;

import static io.financechain.v1.ErrorReason.SIGNATURE_INVALID;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.Objects.requireNonNullElse;

import com.google.common.collect.Lists;
import com.google.protobuf.ByteString;
import io.financechain.format.Ed25519Keys;
import io.financechain.format.Sha256;
import io.financechain.server.ledger.AskedLeg;
import io.financechain.server.ledger.Condition;
import io.financechain.server.ledger.LedgerSettings;
import io.financechain.server.ledger.Pairs;
import io.financechain.server.ledger.RefundTerms;
import io.financechain.server.ledger.Request;
import io.financechain.server.ledger.Signature;
import io.financechain.server.ledger.Write;
import io.financechain.server.refusal.RefusalException;
import java.math.BigDecimal;
import java.util.List;

/** The bytes that an owner signs. Two requests under one key are the same if these are. */
public final class SignedRequests {
  private SignedRequests() {}

  /** Returns whether {@link #check} has work to do, which is slow. */
  public static boolean needsCryptography(Write write) {
    return !write.signatures().isEmpty() || !newOwnerKey(write).isEmpty();
  }

  /** Refuses a well-formed write that has a false signature, or sets a key that nobody has. */
  public static void check(String ledgerId, Write write) {
    ByteString newKey = newOwnerKey(write);
    if (!newKey.isEmpty() && !Ed25519Keys.isPublicKey(newKey)) {
      throw RefusalException.invalid("owner_key must be an Ed25519 public key of 32 raw bytes");
    }
    if (write.signatures().isEmpty()) {
      return;
    }
    ByteString request = bytes(ledgerId, write);
    for (Signature signature : write.signatures()) {
      if (!Ed25519Keys.verifies(signature.publicKey(), request, signature.signature())) {
        throw RefusalException.ofAccount(
            SIGNATURE_INVALID,
            signature.accountId(),
            "has a signature that was not made for this request on this ledger");
      }
    }
  }

  /** Returns the canonical bytes of a well-formed write's request. */
  public static ByteString bytes(String ledgerId, Write write) {
    Request request = write.request();
    CanonicalFields out = new CanonicalFields();
    out.start("FC1R".getBytes(US_ASCII));
    out.text(0, ledgerId);
    out.kind(TransactionFields.TYPE, request.kind());
    TransactionFields.keyAndMetadata(write, out);
    switch (request.kind()) {
      case DEPOSIT, WITHDRAW, TRANSFER, FALLBACK_TRANSFER, POST ->
          legs((Request.Payment) request, out);
      case REVERSE, REVERSE_REST -> out.number(TransactionFields.REVERSES, request.subject());
      case PLACE_HOLD -> newHold((Request.PlaceHold) request, out);
      case CAPTURE_HOLD, PARTIAL_CAPTURE -> capture((Request.CaptureHold) request, out);
      case ADJUST_HOLD, RELEASE_HOLD, EXPIRE_HOLD -> holdId(request.subject(), out);
      case OPEN_ACCOUNT -> newAccount((Request.OpenAccount) request, out);
      case UPDATE_ACCOUNT -> update((Request.UpdateAccount) request, out);
      case RECOVER_OWNER_KEY -> recovery((Request.RecoverOwnerKey) request, out);
      case DEFINE_ASSET -> definition((Request.DefineAsset) request, out);
      case REFUND, UPDATE_LEDGER, SEAL -> {}
    }
    TransactionFields.givenFields(request, out);
    TransactionFields.conditionsAndGroup(
        Lists.transform(write.conditions(), SignedRequests::shortest), write.group(), out);
    fieldAfterGroup(request, out);
    TransactionFields.date(write, out);
    return out.out.slice(0, out.out.size());
  }

  /** Returns the hash of a group's well-formed requests, whether or not they have their places. */
  public static ByteString groupHash(String ledgerId, List<Write> items) {
    CanonicalFields out = new CanonicalFields();
    out.start("FC1G".getBytes(US_ASCII));
    items.forEach(item -> out.bytes(1, Sha256.of(bytes(ledgerId, item.in(null)))));
    return Sha256.of(out.out.slice(0, out.out.size()));
  }

  /** Writes what a request says under a tag after that of its group. */
  private static void fieldAfterGroup(Request request, Fields out) {
    if (request instanceof Request.AdjustHold adjust) {
      int start = out.begin(TransactionFields.HOLD_AFTER);
      out.text(4, adjust.amount() == null ? "" : shortest(adjust.amount()));
      out.number(6, requireNonNullElse(adjust.expiresInMicros(), 0L));
      out.end(start);
    } else if (request instanceof Request.Refund refund) {
      List<String> amounts = Lists.transform(refund.amounts(), SignedRequests::shortest);
      TransactionFields.refund(new RefundTerms(refund.sequence(), amounts, List.of()), out);
    } else if (request instanceof Request.UpdateLedger update) {
      TransactionFields.ledgerSettings(
          new LedgerSettings(
              requireNonNullElse(update.isStrict(), false),
              requireNonNullElse(update.closedBeforeMicros(), 0L)),
          out);
    }
  }

  private static ByteString newOwnerKey(Write write) {
    return write.request() instanceof Request.AccountSetting setting
        ? requireNonNullElse(setting.ownerKey(), ByteString.EMPTY)
        : ByteString.EMPTY;
  }

  private static void legs(Request.Payment payment, Fields out) {
    for (int i = 0; i < payment.legCount(); i++) {
      AskedLeg leg = payment.leg(i);
      TransactionFields.askedLeg(
          TransactionFields.LEGS,
          leg,
          shortest(leg.amount()),
          payment.namesAssets() ? leg.asset() : "",
          out);
    }
  }

  private static void newHold(Request.PlaceHold hold, Fields out) {
    int start = out.begin(TransactionFields.HOLD);
    out.text(2, hold.origin());
    out.text(3, hold.destination());
    out.text(4, shortest(hold.amount()));
    out.number(6, requireNonNullElse(hold.expiresInMicros(), 0L));
    out.flag(20, hold.isExternal());
    out.end(start);
  }

  private static void capture(Request.CaptureHold capture, Fields out) {
    if (!capture.amount().isEmpty()) {
      int start = out.begin(TransactionFields.LEGS);
      out.text(3, shortest(capture.amount()));
      out.end(start);
    }
    holdId(capture.holdId(), out);
  }

  private static void holdId(long id, Fields out) {
    int start = out.begin(TransactionFields.HOLD);
    out.number(1, id);
    out.end(start);
  }

  private static void newAccount(Request.OpenAccount account, Fields out) {
    int start = out.begin(TransactionFields.ACCOUNT);
    out.text(1, account.accountId());
    out.text(2, account.asset());
    out.text(4, shortest(account.overdraftLimit()));
    out.bytes(5, account.ownerKey());
    out.pairs(6, account.metadata());
    out.end(start);
  }

  private static void update(Request.UpdateAccount update, Fields out) {
    int start = out.begin(TransactionFields.ACCOUNT);
    out.text(1, update.accountId());
    if (update.status() != null) {
      out.status(3, update.status());
    }
    if (update.overdraftLimit() != null) {
      out.text(4, shortest(update.overdraftLimit()));
    }
    out.bytes(5, requireNonNullElse(update.ownerKey(), ByteString.EMPTY));
    out.pairs(6, requireNonNullElse(update.metadata(), Pairs.NONE));
    out.end(start);
  }

  private static void recovery(Request.RecoverOwnerKey recovery, Fields out) {
    update(
        new Request.UpdateAccount(recovery.accountId(), null, null, recovery.ownerKey(), null),
        out);
  }

  private static void definition(Request.DefineAsset asset, Fields out) {
    TransactionFields.asset(asset.code(), asset.scale(), out);
  }

  private static Condition shortest(Condition condition) {
    String min = condition.minAvailable();
    String max = condition.maxBalance();
    return new Condition(
        condition.accountId(),
        condition.height(),
        min == null ? null : shortest(min),
        max == null ? null : shortest(max));
  }

  /** Drops zeros that change nothing, so that "010.50" is "10.5" and "0.00" is "0". */
  private static String shortest(String amount) {
    return amount.isEmpty() ? "" : new BigDecimal(amount).stripTrailingZeros().toPlainString();
  }
}
