package io.financechain.client;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.Message;
import io.financechain.format.Canonical;
import io.financechain.format.Proposals;
import io.financechain.format.SigningKey;
import io.financechain.v1.BatchItem;
import io.financechain.v1.CaptureHoldRequest;
import io.financechain.v1.DefineAssetRequest;
import io.financechain.v1.DepositRequest;
import io.financechain.v1.ErrorReason;
import io.financechain.v1.Ledger;
import io.financechain.v1.OpenAccountRequest;
import io.financechain.v1.PlaceHoldRequest;
import io.financechain.v1.PostRequest;
import io.financechain.v1.ReleaseHoldRequest;
import io.financechain.v1.ReverseRequest;
import io.financechain.v1.TransferRequest;
import io.financechain.v1.UpdateAccountRequest;
import io.financechain.v1.WithdrawRequest;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A change to ask of a ledger, for when it needs a key, metadata or signatures of your own. It is
 * immutable.
 *
 * <pre>{@code
 * ledger.submit(Write.transfer("alice", "bob", amount).key("order-1").signedBy("alice", ownerKey));
 * }</pre>
 */
public final class Write {
  private final Function<String, BatchItem.Builder> withKey;
  private final @Nullable String key;
  private final Map<String, String> metadata;
  private final Map<String, SigningKey> signers;

  private Write(
      Function<String, BatchItem.Builder> withKey,
      @Nullable String key,
      Map<String, String> metadata,
      Map<String, SigningKey> signers) {
    this.withKey = withKey;
    this.key = key;
    this.metadata = metadata;
    this.signers = signers;
  }

  /**
   * Brings money into an account, which is opened in the ledger's default asset if it is unknown.
   */
  public static Write deposit(String destination, BigDecimal amount) {
    return deposit(destination, amount, "");
  }

  /** Brings money of an asset into an account, which is opened if it is unknown. */
  public static Write deposit(String destination, BigDecimal amount, String asset) {
    DepositRequest request =
        DepositRequest.newBuilder()
            .setDestination(Values.text(destination))
            .setAmount(Values.text(amount))
            .setAsset(asset)
            .build();
    return of(key -> item().setDeposit(request.toBuilder().setIdempotencyKey(key)));
  }

  /** Takes money out of an account. */
  public static Write withdraw(String origin, BigDecimal amount) {
    WithdrawRequest request =
        WithdrawRequest.newBuilder()
            .setOrigin(Values.text(origin))
            .setAmount(Values.text(amount))
            .build();
    return of(key -> item().setWithdraw(request.toBuilder().setIdempotencyKey(key)));
  }

  /** Moves money between two accounts of one asset. */
  public static Write transfer(String origin, String destination, BigDecimal amount) {
    String from = Values.text(origin);
    String to = Values.text(destination);
    String text = Values.text(amount);
    return of(
        key ->
            item()
                .setTransfer(
                    TransferRequest.newBuilder()
                        .setOrigin(from)
                        .setDestination(to)
                        .setAmount(text)
                        .setIdempotencyKey(key)));
  }

  /** Applies legs in order, all or none. */
  public static Write post(List<Leg> legs) {
    PostRequest request =
        PostRequest.newBuilder().addAllLegs(legs.stream().map(Leg::proto).toList()).build();
    return of(key -> item().setPost(request.toBuilder().setIdempotencyKey(key)));
  }

  /** Undoes a transaction's legs, once only. */
  public static Write reverse(long sequence) {
    return of(
        key ->
            item()
                .setReverse(
                    ReverseRequest.newBuilder().setSequence(sequence).setIdempotencyKey(key)));
  }

  /** Sets money aside until it is captured or released. The receipt's sequence is the hold's id. */
  public static Write placeHold(String origin, String destination, BigDecimal amount) {
    return placeHold(hold(origin, destination, amount).build());
  }

  /** Sets money aside for a time at most. The receipt's sequence is the hold's id. */
  public static Write placeHold(
      String origin, String destination, BigDecimal amount, Duration expiresIn) {
    PlaceHoldRequest.Builder hold = hold(origin, destination, amount);
    hold.getExpiresInBuilder().setSeconds(expiresIn.toSeconds()).setNanos(expiresIn.toNanosPart());
    return placeHold(hold.build());
  }

  private static Write placeHold(PlaceHoldRequest request) {
    return of(key -> item().setPlaceHold(request.toBuilder().setIdempotencyKey(key)));
  }

  /** Pays a hold in whole. */
  public static Write captureHold(long holdId) {
    return capture(holdId, "");
  }

  /** Pays part of a hold, and frees the rest. */
  public static Write captureHold(long holdId, BigDecimal amount) {
    return capture(holdId, Values.text(amount));
  }

  /** Frees a hold. */
  public static Write releaseHold(long holdId) {
    return of(
        key ->
            item()
                .setReleaseHold(
                    ReleaseHoldRequest.newBuilder().setHoldId(holdId).setIdempotencyKey(key)));
  }

  /** Opens an account with settings. */
  public static Write openAccount(String accountId, AccountOptions options) {
    OpenAccountRequest request = options.opening(accountId).build();
    return of(key -> item().setOpenAccount(request.toBuilder().setIdempotencyKey(key)));
  }

  /** Changes those of an account's settings that the options name. */
  public static Write updateAccount(String accountId, AccountOptions options) {
    UpdateAccountRequest request = options.update(accountId).build();
    return of(key -> item().setUpdateAccount(request.toBuilder().setIdempotencyKey(key)));
  }

  /** Adds an asset with so many digits after the decimal point. */
  public static Write defineAsset(String code, int scale) {
    return of(
        key ->
            item()
                .setDefineAsset(
                    DefineAssetRequest.newBuilder()
                        .setCode(code)
                        .setScale(scale)
                        .setIdempotencyKey(key)));
  }

  /**
   * Returns this write under a key of yours, such as an order's id, so that it is applied once even
   * if your program starts again. Without one, each submission gets a new key.
   */
  public Write key(String idempotencyKey) {

    return new Write(withKey, Values.key(idempotencyKey), metadata, signers);
  }

  /** Returns this write with more metadata, which its transaction keeps. */
  public Write metadata(Map<String, String> pairs) {
    Map<String, String> all = new HashMap<>(metadata);
    all.putAll(Values.text(pairs));
    return new Write(withKey, key, all, signers);
  }

  /** Returns this write with an owner's consent. The key signs here, and is not sent. */
  public Write signedBy(String accountId, SigningKey ownerKey) {
    Map<String, SigningKey> all = new LinkedHashMap<>(signers);
    all.put(Values.text(accountId), ownerKey);
    return new Write(withKey, key, metadata, all);
  }

  boolean isSigned() {
    return !signers.isEmpty();
  }

  String keyOrNew() {
    return key != null ? key : IdempotencyKeys.next();
  }

  /** The ledger may be null unless the write is signed. */
  BatchItem toItem(String idempotencyKey, @Nullable Ledger ledger) {
    BatchItem item = withKey.apply(idempotencyKey).build();
    if (metadata.isEmpty() && signers.isEmpty()) {
      return item;
    }
    // Every write has these fields under the same numbers, so they merge into any of them.
    TransferRequest.Builder shared = TransferRequest.newBuilder().putAllMetadata(metadata);
    if (isSigned()) {
      ByteString request = signedBytes(merged(item, shared), requireNonNull(ledger));
      signers.forEach(
          (account, owner) ->
              shared
                  .addSignaturesBuilder()
                  .setAccountId(account)
                  .setPublicKey(owner.publicKey())
                  .setSignature(owner.sign(request)));
      shared.setExpectedLedgerId(ledger.getLedgerId());
    }
    return merged(item, shared);
  }

  static ByteString signedBytes(BatchItem item, Ledger ledger) {
    try {
      return Canonical.request(
          ledger.getLedgerId(),
          Proposals.of(item).setKeyNamespace(ledger.getKeyNamespace()).build());
    } catch (IllegalArgumentException e) {
      throw new InvalidRequestException(
          ErrorReason.INVALID_REQUEST, "the write cannot be signed: " + e.getMessage());
    }
  }

  private static BatchItem merged(BatchItem item, TransferRequest.Builder shared) {
    Descriptors.FieldDescriptor kind =
        BatchItem.getDescriptor().findFieldByNumber(item.getWriteCase().getNumber());
    try {
      Message request =
          ((Message) item.getField(kind))
              .toBuilder().mergeFrom(shared.build().toByteString()).build();
      return item().setField(kind, request).build();
    } catch (InvalidProtocolBufferException e) {
      throw new IllegalStateException("the writes do not share their fields", e);
    }
  }

  private static Write capture(long holdId, String amount) {
    return of(
        key ->
            item()
                .setCaptureHold(
                    CaptureHoldRequest.newBuilder()
                        .setHoldId(holdId)
                        .setAmount(amount)
                        .setIdempotencyKey(key)));
  }

  private static PlaceHoldRequest.Builder hold(
      String origin, String destination, BigDecimal amount) {
    return PlaceHoldRequest.newBuilder()
        .setOrigin(Values.text(origin))
        .setDestination(Values.text(destination))
        .setAmount(Values.text(amount));
  }

  private static Write of(Function<String, BatchItem.Builder> withKey) {
    return new Write(withKey, null, Map.of(), Map.of());
  }

  private static BatchItem.Builder item() {
    return BatchItem.newBuilder();
  }
}
