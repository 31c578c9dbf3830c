package io.financechain.server.ledger;

import io.financechain.format.Limits;
import io.financechain.server.refusal.Refusal;
import io.financechain.server.refusal.RefusalException;
import io.financechain.v1.AccountStatus;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Refuses writes that no state of the ledger could accept. They never use up their key. */
public final class Validation {
  private static final long MAX_HOLD_MICROS = 36_525L * 86_400 * 1_000_000;
  private static final int MAX_SIGNATURES = Limits.TRANSACTION_LEGS;

  private Validation() {}

  /** Throws {@link RefusalException} if the write is malformed. Its cost is small and bounded. */
  public static void check(Write write) {
    Names.checkLength("idempotency_key", write.idempotencyKey());
    Names.checkMetadata("metadata", write.metadata());
    Request request = write.request();
    switch (request.kind()) {
      case DEPOSIT -> leg((Request.Payment) request, 0, false, true);
      case WITHDRAW -> leg((Request.Payment) request, 0, true, false);
      case TRANSFER, FALLBACK_TRANSFER -> leg((Request.Payment) request, 0, true, true);
      case POST -> legs((Request.Post) request);
      case REVERSE, REVERSE_REST -> sequence("sequence", request.subject());
      case REFUND -> refund((Request.Refund) request);
      case PLACE_HOLD -> newHold((Request.PlaceHold) request);
      case ADJUST_HOLD -> adjustment((Request.AdjustHold) request);
      case CAPTURE_HOLD, PARTIAL_CAPTURE -> capture((Request.CaptureHold) request);
      case RELEASE_HOLD, EXPIRE_HOLD -> sequence("hold_id", request.subject());
      case OPEN_ACCOUNT -> newAccount((Request.OpenAccount) request);
      case UPDATE_ACCOUNT -> update((Request.UpdateAccount) request);
      case RECOVER_OWNER_KEY -> recovery((Request.RecoverOwnerKey) request);
      case DEFINE_ASSET -> definition((Request.DefineAsset) request);
      case UPDATE_LEDGER -> ledgerUpdate((Request.UpdateLedger) request);
      case SEAL -> seal(((Request.SealLedger) request).seal(), write);
    }
    if (write.isDated() && !movesMoney(request)) {
      throw RefusalException.invalid("effective_at is only for a write that moves money");
    }
    if (!write.conditions().isEmpty()) {
      conditions(write.conditions());
    }
    if (!write.signatures().isEmpty()) {
      signatures(write);
    }
  }

  /** Refuses a number that no transaction can have. */
  public static void sequence(String field, long sequence) {
    if (sequence < 1) {
      throw RefusalException.invalid(field + " must be 1 or more, but is " + sequence);
    }
  }

  private static boolean movesMoney(Request request) {
    return request instanceof Request.Payment
        || request instanceof Request.CaptureHold
        || request.givesBack();
  }

  private static void legs(Request.Post post) {
    if (post.legCount() == 0) {
      throw RefusalException.invalid("legs needs at least one leg");
    }
    if (post.mostLegs() > Limits.TRANSACTION_LEGS) {
      throw RefusalException.invalid(
          "legs is past the limit of "
              + Limits.TRANSACTION_LEGS
              + " legs"
              + (post.mostLegs() > post.legCount() ? ", with one for each fallback origin" : ""));
    }
    for (int i = 0; i < post.legCount(); i++) {
      boolean hasOrigin = !post.leg(i).origin().isEmpty();
      boolean hasDestination = !post.leg(i).destination().isEmpty();
      if (!hasOrigin && !hasDestination) {
        throw RefusalException.invalid("legs[" + i + "] needs an origin or a destination");
      }
      leg(post, i, hasOrigin, hasDestination);
    }
  }

  private static void leg(
      Request.Payment payment, int index, boolean hasOrigin, boolean hasDestination) {
    AskedLeg leg = payment.leg(index);
    if (hasOrigin) {
      Names.checkAccountId(payment.fieldName(index, "origin"), leg.origin());
    }
    if (hasDestination) {
      Names.checkAccountId(payment.fieldName(index, "destination"), leg.destination());
    }
    if (!leg.upTo() || !leg.amount().isEmpty()) {
      Amounts.checkSyntax(payment.fieldName(index, "amount"), leg.amount());
    }
    if (leg.isFlexible()) {
      origins(payment, index);
    }
    if (!payment.namesAssets()) {
      Names.checkLength("asset", leg.asset());
    } else if (!leg.asset().isEmpty()) {
      Assets.checkCode(payment.fieldName(index, "asset"), leg.asset());
    }
  }

  private static void origins(Request.Payment payment, int index) {
    AskedLeg leg = payment.leg(index);
    String field = payment.fieldName(index, "fallback_origins");
    if (leg.origin().isEmpty()) {
      throw RefusalException.invalid(
          (leg.upTo() ? payment.fieldName(index, "up_to") : field) + " needs an origin");
    }
    if (leg.fallbackOrigins().size() > Limits.FALLBACK_ORIGINS) {
      throw RefusalException.invalid(
          field + " is past the limit of " + Limits.FALLBACK_ORIGINS + " accounts");
    }
    for (int i = 0; i < leg.fallbackOrigins().size(); i++) {
      String id = leg.fallbackOrigins().get(i);
      Names.checkAccountId(field + "[" + i + "]", id);
      if (leg.origins().indexOf(id) <= i) {
        throw RefusalException.invalid(
            field + "[" + i + "] repeats the origin " + Refusal.quote(id));
      }
    }
  }

  private static void refund(Request.Refund refund) {
    sequence("sequence", refund.sequence());
    if (refund.amounts().isEmpty() || refund.amounts().size() > Limits.TRANSACTION_LEGS) {
      throw RefusalException.invalid(
          "amounts needs one amount for each leg of the transaction, and so 1 to "
              + Limits.TRANSACTION_LEGS);
    }
    for (int i = 0; i < refund.amounts().size(); i++) {
      Amounts.checkSyntax("amounts[" + i + "]", refund.amounts().get(i));
    }
  }

  private static void newHold(Request.PlaceHold hold) {
    Names.checkAccountId("origin", hold.origin());
    if (!hold.isExternal()) {
      Names.checkAccountId("destination", hold.destination());
    } else if (!hold.destination().isEmpty()) {
      throw RefusalException.invalid("an external hold has no destination");
    }
    Amounts.checkSyntax("amount", hold.amount());
    expiry(hold.expiresInMicros(), "no expiry");
  }

  private static void adjustment(Request.AdjustHold adjust) {
    sequence("hold_id", adjust.holdId());
    if (adjust.amount() != null) {
      Amounts.checkSyntax("amount", adjust.amount());
    } else if (adjust.expiresInMicros() == null) {
      throw RefusalException.invalid("there is nothing to adjust: give amount, expires_in or both");
    }
    expiry(adjust.expiresInMicros(), "no change");
  }

  private static void expiry(@Nullable Long micros, String ifLeftOut) {
    if (micros != null && (micros <= 0 || micros > MAX_HOLD_MICROS)) {
      throw RefusalException.invalid(
          "expires_in must be more than zero and at most 100 years; leave it out for " + ifLeftOut);
    }
  }

  private static void capture(Request.CaptureHold capture) {
    sequence("hold_id", capture.holdId());
    if (!capture.amount().isEmpty()) {
      Amounts.checkSyntax("amount", capture.amount());
    }
  }

  private static void newAccount(Request.OpenAccount account) {
    Names.checkAccountId("account_id", account.accountId());
    Names.checkMetadata("account_metadata", account.metadata());
    Amounts.checkSyntax("overdraft_limit", account.overdraftLimit());
    if (!account.asset().isEmpty()) {
      Assets.checkCode("asset", account.asset());
    }
  }

  private static void update(Request.UpdateAccount update) {
    Names.checkAccountId("account_id", update.accountId());
    if (update.metadata() != null) {
      Names.checkMetadata("account_metadata", update.metadata());
    } else if (update.status() == null
        && update.overdraftLimit() == null
        && update.ownerKey() == null) {
      throw RefusalException.invalid(
          "there is nothing to update: give status, overdraft_limit, owner_key or account_metadata."
              + " To clear one, name it in update_mask, as in \"update_mask\":\"account_metadata\":"
              + " without that, an empty value changes nothing");
    }
    if (update.overdraftLimit() != null) {
      Amounts.checkSyntax("overdraft_limit", update.overdraftLimit());
    }
    boolean cleared = update.status() == AccountStatus.ACCOUNT_STATUS_UNSPECIFIED;
    if (cleared || update.status() == AccountStatus.UNRECOGNIZED) {
      throw RefusalException.invalid(
          "status must be ACTIVE, FROZEN or CLOSED"
              + (cleared ? ", since update_mask names it and it cannot be cleared" : ""));
    }
  }

  private static void recovery(Request.RecoverOwnerKey recovery) {
    Names.checkAccountId("account_id", recovery.accountId());
    if (recovery.ownerKey().isEmpty()) {
      throw RefusalException.invalid("owner_key is required, and is all that a recovery changes");
    }
  }

  private static void definition(Request.DefineAsset asset) {
    Assets.check(asset.code(), asset.scale());
  }

  private static void ledgerUpdate(Request.UpdateLedger update) {
    if (update.isStrict() == null && update.closedBeforeMicros() == null) {
      throw RefusalException.invalid(
          "there is nothing to update: give strict, closed_before or api_level");
    }
    if (update.closedBeforeMicros() != null && update.closedBeforeMicros() <= 0) {
      throw RefusalException.invalid("closed_before must be after the start of 1970");
    }
  }

  private static void seal(Seal seal, Write write) {
    if (write.group() != null || !write.conditions().isEmpty() || !write.signatures().isEmpty()) {
      throw RefusalException.invalid("a seal has no group, conditions or signatures");
    }
    if (seal.asOfSequence() < 0
        || seal.asOfMicros() <= 0
        || seal.salt().size() != Seal.SALT_BYTES) {
      throw RefusalException.invalid(
          "a seal needs as_of_sequence, as_of_time, and totals with a salt of 16 bytes");
    }
  }

  private static void conditions(List<Condition> conditions) {
    if (conditions.size() > Limits.CONDITIONS) {
      throw RefusalException.invalid("conditions is past the limit of " + Limits.CONDITIONS);
    }
    for (int i = 0; i < conditions.size(); i++) {
      Condition condition = conditions.get(i);
      String field = "conditions[" + i + "]";
      Names.checkAccountId(field + ".account_id", condition.accountId());
      if (condition.height() == null
          && condition.minAvailable() == null
          && condition.maxBalance() == null) {
        throw RefusalException.invalid(field + " needs a height, min_available or max_balance");
      }
      if (condition.height() != null && condition.height() < 0) {
        throw RefusalException.invalid(field + ".height must not be negative");
      }
      if (condition.minAvailable() != null) {
        Amounts.checkSigned(field + ".min_available", condition.minAvailable());
      }
      if (condition.maxBalance() != null) {
        Amounts.checkSigned(field + ".max_balance", condition.maxBalance());
      }
    }
  }

  private static void signatures(Write write) {
    if (write.signatures().size() > MAX_SIGNATURES) {
      throw RefusalException.invalid("signatures is past the limit of " + MAX_SIGNATURES);
    }
    if (!write.hasKey()) {
      throw RefusalException.invalid(
          "idempotency_key is required with signatures, so that they cannot be used twice");
    }
    Set<String> signed = new HashSet<>();
    for (Signature signature : write.signatures()) {
      String field = "signatures[" + signed.size() + "].account_id";
      Names.checkAccountId(field, signature.accountId());
      if (!signed.add(signature.accountId())) {
        throw RefusalException.invalid(field + " repeats an earlier one");
      }
    }
  }
}
