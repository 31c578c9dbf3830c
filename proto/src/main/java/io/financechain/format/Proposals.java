package io.financechain.format;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.financechain.v1.AccountSettings;
import io.financechain.v1.Asset;
import io.financechain.v1.BatchItem;
import io.financechain.v1.CaptureHoldRequest;
import io.financechain.v1.DefineAssetRequest;
import io.financechain.v1.DepositRequest;
import io.financechain.v1.HoldTerms;
import io.financechain.v1.Leg;
import io.financechain.v1.OpenAccountRequest;
import io.financechain.v1.PlaceHoldRequest;
import io.financechain.v1.PostRequest;
import io.financechain.v1.RecoverOwnerKeyRequest;
import io.financechain.v1.ReleaseHoldRequest;
import io.financechain.v1.ReverseRequest;
import io.financechain.v1.Signature;
import io.financechain.v1.Transaction;
import io.financechain.v1.TransferRequest;
import io.financechain.v1.UpdateAccountRequest;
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
      case DEPOSIT -> deposit(item.getDeposit());
      case WITHDRAW -> withdraw(item.getWithdraw());
      case TRANSFER -> transfer(item.getTransfer());
      case POST -> post(item.getPost());
      case REVERSE -> reverse(item.getReverse());
      case PLACE_HOLD -> placeHold(item.getPlaceHold());
      case CAPTURE_HOLD -> captureHold(item.getCaptureHold());
      case RELEASE_HOLD -> releaseHold(item.getReleaseHold());
      case OPEN_ACCOUNT -> openAccount(item.getOpenAccount());
      case UPDATE_ACCOUNT -> updateAccount(item.getUpdateAccount());
      case DEFINE_ASSET -> defineAsset(item.getDefineAsset());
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
            List.of())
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
        && transaction.getMetadataCount() == 0;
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
            r.getSignaturesList()),
        leg("", r.getDestination(), r.getAmount()).setAsset(r.getAsset()));
  }

  private static Transaction.Builder withdraw(WithdrawRequest r) {
    return start(
            Transaction.Type.WITHDRAW,
            r.getIdempotencyKey(),
            r.getMetadataMap(),
            r.getSignaturesList())
        .addLegs(leg(r.getOrigin(), "", r.getAmount()).setAsset(r.getAsset()));
  }

  private static Transaction.Builder transfer(TransferRequest r) {
    return start(
            Transaction.Type.TRANSFER,
            r.getIdempotencyKey(),
            r.getMetadataMap(),
            r.getSignaturesList())
        .addLegs(leg(r.getOrigin(), r.getDestination(), r.getAmount()).setAsset(r.getAsset()));
  }

  private static Transaction.Builder post(PostRequest r) {
    Transaction.Builder proposal =
        start(
            Transaction.Type.POST,
            r.getIdempotencyKey(),
            r.getMetadataMap(),
            r.getSignaturesList());
    for (Leg leg : r.getLegsList()) {
      addLeg(
          proposal,
          leg(leg.getOrigin(), leg.getDestination(), leg.getAmount()).setAsset(leg.getAsset()));
    }
    return proposal;
  }

  private static Transaction.Builder reverse(ReverseRequest r) {
    return start(
            Transaction.Type.REVERSE,
            r.getIdempotencyKey(),
            r.getMetadataMap(),
            r.getSignaturesList())
        .setReverses(r.getSequence());
  }

  private static Transaction.Builder placeHold(PlaceHoldRequest r) {
    HoldTerms.Builder hold =
        HoldTerms.newBuilder()
            .setOrigin(accountId(r.getOrigin()))
            .setDestination(accountId(r.getDestination()))
            .setAmount(r.getAmount());
    if (r.hasExpiresIn()) {
      try {
        hold.setExpiresIn(Micros.toDuration(Micros.of(r.getExpiresIn())));
      } catch (IllegalArgumentException e) {
        throw new IllegalArgumentException("expires_in: " + e.getMessage(), e);
      }
    }
    return start(
            Transaction.Type.PLACE_HOLD,
            r.getIdempotencyKey(),
            r.getMetadataMap(),
            r.getSignaturesList())
        .setHold(hold);
  }

  private static Transaction.Builder captureHold(CaptureHoldRequest r) {
    Transaction.Builder proposal =
        start(
                Transaction.Type.CAPTURE_HOLD,
                r.getIdempotencyKey(),
                r.getMetadataMap(),
                r.getSignaturesList())
            .setHold(HoldTerms.newBuilder().setHoldId(r.getHoldId()));
    if (!r.getAmount().isEmpty()) {
      proposal.addLegs(leg("", "", r.getAmount())).addGivenFields(Given.CAPTURE_AMOUNT);
    }
    return proposal;
  }

  private static Transaction.Builder releaseHold(ReleaseHoldRequest r) {
    return start(
            Transaction.Type.RELEASE_HOLD,
            r.getIdempotencyKey(),
            r.getMetadataMap(),
            r.getSignaturesList())
        .setHold(HoldTerms.newBuilder().setHoldId(r.getHoldId()));
  }

  private static Transaction.Builder openAccount(OpenAccountRequest r) {
    Transaction.Builder proposal =
        start(
            Transaction.Type.OPEN_ACCOUNT,
            r.getIdempotencyKey(),
            r.getMetadataMap(),
            r.getSignaturesList());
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
            r.getSignaturesList())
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
            r.getSignaturesList())
        .setAsset(Asset.newBuilder().setCode(r.getCode()).setScale(r.getScale()));
  }

  private static Transaction.Builder start(
      Transaction.Type type, String key, Map<String, String> metadata, List<Signature> signatures) {
    Transaction.Builder proposal = Transaction.newBuilder().setType(type).setIdempotencyKey(key);
    if (!metadata.isEmpty()) {
      proposal.putAllMetadata(metadata);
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

  private static String zeroIfEmpty(String amount) {
    return amount.isEmpty() ? "0" : amount;
  }
}
