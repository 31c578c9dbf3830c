package io.financechain.format;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Duration;
import com.google.protobuf.Message;
import com.google.protobuf.Timestamp;
import io.financechain.v1.AccountSettings;
import io.financechain.v1.AdjustHoldRequest;
import io.financechain.v1.Asset;
import io.financechain.v1.BatchItem;
import io.financechain.v1.CaptureHoldRequest;
import io.financechain.v1.Condition;
import io.financechain.v1.DefineAssetRequest;
import io.financechain.v1.DepositRequest;
import io.financechain.v1.HoldTerms;
import io.financechain.v1.Leg;
import io.financechain.v1.OpenAccountRequest;
import io.financechain.v1.PlaceHoldRequest;
import io.financechain.v1.PostRequest;
import io.financechain.v1.RecoverOwnerKeyRequest;
import io.financechain.v1.RefundRequest;
import io.financechain.v1.RefundTerms;
import io.financechain.v1.ReleaseHoldRequest;
import io.financechain.v1.ReverseRequest;
import io.financechain.v1.Signature;
import io.financechain.v1.Transaction;
import io.financechain.v1.TransferRequest;
import io.financechain.v1.UpdateAccountRequest;
import io.financechain.v1.UpdateLedgerRequest;
import io.financechain.v1.WithdrawRequest;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * Brings every kind of write into one shape. A <em>proposal</em> is a {@link Transaction} that
 * holds only what the caller said; the ledger's rules complete it or refuse it.
 *
 * <p>The fields' values are not checked here. {@link IllegalArgumentException} is thrown only for a
 * request that has no such shape.
 */
public final class Proposals {
  private static final int MAX_NORMALISED_CHARACTERS = 512;

  private Proposals() {}

  /** Returns the proposal that a write makes. */
  public static Transaction.Builder of(BatchItem item) {
    return switch (item.getWriteCase()) {
      case DEPOSIT -> dated(deposit(item.getDeposit()), item.getDeposit());
      case WITHDRAW -> dated(withdraw(item.getWithdraw()), item.getWithdraw());
      case TRANSFER -> dated(transfer(item.getTransfer()), item.getTransfer());
      case POST -> dated(post(item.getPost()), item.getPost());
      case REVERSE -> dated(reverse(item.getReverse()), item.getReverse());
      case PLACE_HOLD -> placeHold(item.getPlaceHold());
      case CAPTURE_HOLD -> dated(captureHold(item.getCaptureHold()), item.getCaptureHold());
      case RELEASE_HOLD -> releaseHold(item.getReleaseHold());
      case OPEN_ACCOUNT -> openAccount(item.getOpenAccount());
      case UPDATE_ACCOUNT -> updateAccount(item.getUpdateAccount());
      case DEFINE_ASSET -> defineAsset(item.getDefineAsset());
      case REFUND -> dated(refund(item.getRefund()), item.getRefund());
      case ADJUST_HOLD -> adjustHold(item.getAdjustHold());
      case UPDATE_LEDGER -> updateLedger(item.getUpdateLedger());
      case GUARDED -> of(item.getGuarded());
      case ATOMIC -> throw new IllegalArgumentException("a group is several writes, and not one");
      case WRITE_NOT_SET ->
          throw new IllegalArgumentException("an item needs a write, such as deposit or transfer");
    };
  }

  /** Returns the proposal to replace a lost owner key. */
  public static Transaction.Builder of(RecoverOwnerKeyRequest r) {
    return start(
            Transaction.Type.RECOVER_OWNER_KEY,
            r.getIdempotencyKey(),
            r.getMetadataMap(),
            List.of(),
            r.getConditionsList())
        .setAccount(settings(r.getAccountId()).setOwnerKey(r.getOwnerKey()))
        .addGivenFields(Given.OWNER_KEY);
  }

  /**
   * Returns whether a proposal or transaction says nothing but its legs, its caller and its key.
   * Most do, and they can be copied and encoded faster than protobuf does it.
   */
  public static boolean hasOnlyLegs(Transaction transaction) {
    return transaction.getGivenFieldsCount() + transaction.getSignaturesCount() == 0
        && transaction.getReverses() == 0
        && !transaction.hasReversedBy()
        && !transaction.hasHold()
        && !transaction.hasAccount()
        && !transaction.hasAsset()
        && transaction.getMetadataCount() == 0
        && transaction.getConditionsCount()
                + transaction.getAskedLegsCount()
                + transaction.getRefundedCount()
            == 0
        && !transaction.hasGroup()
        && !transaction.hasEffectiveAt()
        && !transaction.hasRefund()
        && !transaction.hasLedgerSettings();
  }

  /** Returns an account id in the one form in which it is stored and signed. */
  public static String accountId(String id) {
    // Normalising takes quadratic time, and nothing this long can shrink to a valid id.
    if (id.length() > MAX_NORMALISED_CHARACTERS) {
      return id;
    }
    for (int i = 0; i < id.length(); i++) {
      // ASCII is normal already, and the normaliser costs more than this loop.
      if (id.charAt(i) >= 0x80) {
        return Normalizer.normalize(id, Normalizer.Form.NFC);
      }
    }
    return id;
  }

  private static Transaction.Builder deposit(DepositRequest r) {
    return addLeg(
        start(
            Transaction.Type.DEPOSIT,
            r.getIdempotencyKey(),
            r.getMetadataMap(),
            r.getSignaturesList(),
            r.getConditionsList()),
        leg("", r.getDestination(), r.getAmount()).setAsset(r.getAsset()));
  }

  private static Transaction.Builder withdraw(WithdrawRequest r) {
    return start(
            Transaction.Type.WITHDRAW,
            r.getIdempotencyKey(),
            r.getMetadataMap(),
            r.getSignaturesList(),
            r.getConditionsList())
        .addLegs(leg(r.getOrigin(), "", r.getAmount()).setAsset(r.getAsset()).setUpTo(r.getUpTo()));
  }

  private static Transaction.Builder transfer(TransferRequest r) {
    return start(
            r.getFallbackOriginsCount() == 0
                ? Transaction.Type.TRANSFER
                : Transaction.Type.FALLBACK_TRANSFER,
            r.getIdempotencyKey(),
            r.getMetadataMap(),
            r.getSignaturesList(),
            r.getConditionsList())
        .addLegs(
            leg(r.getOrigin(), r.getDestination(), r.getAmount())
                .setAsset(r.getAsset())
                .setUpTo(r.getUpTo())
                .addAllFallbackOrigins(accountIds(r.getFallbackOriginsList())));
  }

  private static Transaction.Builder post(PostRequest r) {
    Transaction.Builder proposal =
        start(
            Transaction.Type.POST,
            r.getIdempotencyKey(),
            r.getMetadataMap(),
            r.getSignaturesList(),
            r.getConditionsList());
    for (Leg leg : r.getLegsList()) {
      addLeg(
          proposal,
          leg(leg.getOrigin(), leg.getDestination(), leg.getAmount())
              .setAsset(leg.getAsset())
              .setUpTo(leg.getUpTo())
              .addAllFallbackOrigins(accountIds(leg.getFallbackOriginsList())));
    }
    return proposal;
  }

  private static Transaction.Builder reverse(ReverseRequest r) {
    return start(
            Transaction.Type.REVERSE,
            r.getIdempotencyKey(),
            r.getMetadataMap(),
            r.getSignaturesList(),
            r.getConditionsList())
        .setReverses(r.getSequence());
  }

  private static Transaction.Builder refund(RefundRequest r) {
    return start(
            Transaction.Type.REFUND,
            r.getIdempotencyKey(),
            r.getMetadataMap(),
            r.getSignaturesList(),
            r.getConditionsList())
        .setRefund(
            RefundTerms.newBuilder()
                .setSequence(r.getSequence())
                .addAllAmounts(r.getAmountsList()));
  }

  private static Transaction.Builder placeHold(PlaceHoldRequest r) {
    HoldTerms.Builder hold =
        HoldTerms.newBuilder()
            .setOrigin(accountId(r.getOrigin()))
            .setDestination(accountId(r.getDestination()))
            .setAmount(r.getAmount())
            .setExternal(r.getExternal());
    if (r.hasExpiresIn()) {
      hold.setExpiresIn(inMicros(r.getExpiresIn()));
    }
    return start(
            Transaction.Type.PLACE_HOLD,
            r.getIdempotencyKey(),
            r.getMetadataMap(),
            r.getSignaturesList(),
            r.getConditionsList())
        .setHold(hold);
  }

  private static Transaction.Builder captureHold(CaptureHoldRequest r) {
    Transaction.Builder proposal =
        start(
                r.getKeepOpen() ? Transaction.Type.PARTIAL_CAPTURE : Transaction.Type.CAPTURE_HOLD,
                r.getIdempotencyKey(),
                r.getMetadataMap(),
                r.getSignaturesList(),
                r.getConditionsList())
            .setHold(HoldTerms.newBuilder().setHoldId(r.getHoldId()));
    if (!r.getAmount().isEmpty()) {
      proposal.addLegs(leg("", "", r.getAmount())).addGivenFields(Given.CAPTURE_AMOUNT);
    }
    return proposal;
  }

  private static Transaction.Builder adjustHold(AdjustHoldRequest r) {
    Transaction.Builder proposal =
        start(
                Transaction.Type.ADJUST_HOLD,
                r.getIdempotencyKey(),
                r.getMetadataMap(),
                r.getSignaturesList(),
                r.getConditionsList())
            .setHold(HoldTerms.newBuilder().setHoldId(r.getHoldId()));
    if (r.hasAmount()) {
      proposal.addGivenFields(Given.HOLD_AMOUNT).getHoldAfterBuilder().setAmount(r.getAmount());
    }
    if (r.hasExpiresIn()) {
      proposal
          .addGivenFields(Given.HOLD_EXPIRY)
          .getHoldAfterBuilder()
          .setExpiresIn(inMicros(r.getExpiresIn()));
    }
    return proposal;
  }

  private static Transaction.Builder releaseHold(ReleaseHoldRequest r) {
    return start(
            Transaction.Type.RELEASE_HOLD,
            r.getIdempotencyKey(),
            r.getMetadataMap(),
            r.getSignaturesList(),
            r.getConditionsList())
        .setHold(HoldTerms.newBuilder().setHoldId(r.getHoldId()));
  }

  private static Transaction.Builder openAccount(OpenAccountRequest r) {
    Transaction.Builder proposal =
        start(
            Transaction.Type.OPEN_ACCOUNT,
            r.getIdempotencyKey(),
            r.getMetadataMap(),
            r.getSignaturesList(),
            r.getConditionsList());
    if (!r.getAsset().isEmpty()) {
      proposal.addGivenFields(Given.ASSET);
    }
    return proposal.setAccount(
        settings(r.getAccountId())
            .setAsset(r.getAsset())
            .setOverdraftLimit(zeroIfEmpty(r.getOverdraftLimit()))
            .setOwnerKey(r.getOwnerKey())
            .putAllAccountMetadata(r.getAccountMetadataMap()));
  }

  private static Transaction.Builder updateAccount(UpdateAccountRequest r) {
    List<String> given = r.getUpdateMask().getPathsCount() == 0 ? filled(r) : masked(r);
    AccountSettings all =
        settings(r.getAccountId())
            .setStatusValue(r.getStatusValue())
            .setOverdraftLimit(zeroIfEmpty(r.getOverdraftLimit()))
            .setOwnerKey(r.getOwnerKey())
            .putAllAccountMetadata(r.getAccountMetadataMap())
            .build();
    return start(
            Transaction.Type.UPDATE_ACCOUNT,
            r.getIdempotencyKey(),
            r.getMetadataMap(),
            r.getSignaturesList(),
            r.getConditionsList())
        .setAccount(Given.copy(given, all, settings(r.getAccountId())))
        .addAllGivenFields(given);
  }

  private static List<String> filled(UpdateAccountRequest r) {
    List<String> given = new ArrayList<>();
    if (r.getStatusValue() != 0) {
      given.add(Given.STATUS);
    }
    if (!r.getOverdraftLimit().isEmpty()) {
      given.add(Given.OVERDRAFT_LIMIT);
    }
    if (!r.getOwnerKey().isEmpty()) {
      given.add(Given.OWNER_KEY);
    }
    if (r.getAccountMetadataCount() > 0) {
      given.add(Given.ACCOUNT_METADATA);
    }
    return given;
  }

  private static List<String> masked(UpdateAccountRequest r) {
    List<String> paths = r.getUpdateMask().getPathsList();
    if (paths.equals(List.of("*"))) {
      return Given.SETTINGS;
    }
    List<String> named = paths.stream().map(path -> "account." + path).toList();
    if (!Given.SETTINGS.containsAll(named)) {
      throw new IllegalArgumentException(
          "update_mask may name status, overdraft_limit, owner_key and account_metadata, or be *");
    }
    return Given.SETTINGS.stream().filter(named::contains).toList();
  }

  private static Transaction.Builder defineAsset(DefineAssetRequest r) {
    return start(
            Transaction.Type.DEFINE_ASSET,
            r.getIdempotencyKey(),
            r.getMetadataMap(),
            r.getSignaturesList(),
            r.getConditionsList())
        .setAsset(Asset.newBuilder().setCode(r.getCode()).setScale(r.getScale()));
  }

  private static Transaction.Builder updateLedger(UpdateLedgerRequest r) {
    Transaction.Builder proposal =
        start(
            Transaction.Type.UPDATE_LEDGER,
            r.getIdempotencyKey(),
            r.getMetadataMap(),
            r.getSignaturesList(),
            r.getConditionsList());
    if (r.hasStrict()) {
      proposal.addGivenFields(Given.STRICT).getLedgerSettingsBuilder().setStrict(r.getStrict());
    }
    if (r.hasClosedBefore()) {
      proposal
          .addGivenFields(Given.CLOSED_BEFORE)
          .getLedgerSettingsBuilder()
          .setClosedBefore(Micros.toTimestamp(Micros.of(r.getClosedBefore())));
    }
    return proposal;
  }

  private static Transaction.Builder start(
      Transaction.Type type,
      String key,
      Map<String, String> metadata,
      List<Signature> signatures,
      List<Condition> conditions) {
    Transaction.Builder proposal = Transaction.newBuilder().setType(type).setIdempotencyKey(key);
    if (!metadata.isEmpty()) {
      proposal.putAllMetadata(metadata);
    }
    for (Condition condition : conditions) {
      proposal.addConditions(
          condition.toBuilder().setAccountId(accountId(condition.getAccountId())));
    }
    for (Signature signature : signatures) {
      proposal.addSignatures(
          Signature.newBuilder()
              .setAccountId(accountId(signature.getAccountId()))
              .setPublicKey(signature.getPublicKey())
              .setSignature(signature.getSignature()));
    }
    return proposal;
  }

  @CanIgnoreReturnValue
  private static Transaction.Builder dated(Transaction.Builder proposal, Message request) {
    FieldDescriptor date = request.getDescriptorForType().findFieldByName("effective_at");
    if (request.hasField(date)) {
      proposal.setEffectiveAt(Micros.toTimestamp(Micros.of((Timestamp) request.getField(date))));
    }
    return proposal;
  }

  @CanIgnoreReturnValue
  private static Transaction.Builder addLeg(Transaction.Builder proposal, Leg.Builder leg) {
    if (!leg.getAsset().isEmpty()) {
      proposal.addGivenFields(Given.legAsset(proposal.getLegsCount()));
    }
    return proposal.addLegs(leg);
  }

  private static Leg.Builder leg(String origin, String destination, String amount) {
    return Leg.newBuilder()
        .setOrigin(accountId(origin))
        .setDestination(accountId(destination))
        .setAmount(amount);
  }

  private static AccountSettings.Builder settings(String accountId) {
    return AccountSettings.newBuilder().setAccountId(accountId(accountId));
  }

  private static List<String> accountIds(List<String> ids) {
    return ids.stream().map(Proposals::accountId).toList();
  }

  private static Duration inMicros(Duration expiresIn) {
    try {
      return Micros.toDuration(Micros.of(expiresIn));
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException("expires_in: " + e.getMessage(), e);
    }
  }

  private static String zeroIfEmpty(String amount) {
    return amount.isEmpty() ? "0" : amount;
  }
}
