package io.financechain.client;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.ByteString;
import com.google.protobuf.Message;
import com.google.protobuf.Timestamp;
import io.financechain.format.SigningKey;
import io.financechain.v1.AdjustHoldRequest;
import io.financechain.v1.BatchItem;
import io.financechain.v1.CaptureHoldRequest;
import io.financechain.v1.DefineAssetRequest;
import io.financechain.v1.DepositRequest;
import io.financechain.v1.ErrorReason;
import io.financechain.v1.Ledger;
import io.financechain.v1.OpenAccountRequest;
import io.financechain.v1.PlaceHoldRequest;
import io.financechain.v1.PostRequest;
import io.financechain.v1.RefundRequest;
import io.financechain.v1.ReleaseHoldRequest;
import io.financechain.v1.ReverseRequest;
import io.financechain.v1.TransferRequest;
import io.financechain.v1.UpdateAccountRequest;
import io.financechain.v1.UpdateLedgerRequest;
import io.financechain.v1.WithdrawRequest;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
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

  /** Whether its own fields include one that a server of version 0.1 would drop. */
  private final boolean hasAddedField;

  private final @Nullable String key;
  private final Map<String, String> metadata;
  private final Map<String, SigningKey> signers;
  private final List<Condition> conditions;

  private Write(
      Function<String, BatchItem.Builder> withKey,
      boolean hasAddedField,
      @Nullable String key,
      Map<String, String> metadata,
      Map<String, SigningKey> signers,
      List<Condition> conditions) {
    this.withKey = withKey;
    this.hasAddedField = hasAddedField;
    this.conditions = conditions;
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

  /** Moves all that an account has available to another. The receipt's legs say how much. */
  public static Write transferAll(String origin, String destination) {
    TransferRequest request =
        TransferRequest.newBuilder()
            .setOrigin(Values.text(origin))
            .setDestination(Values.text(destination))
            .build();
    return of(key -> item().setTransfer(request.toBuilder().setIdempotencyKey(key))).upTo();
  }

  /** Takes out all that an account has available. The receipt's legs say how much. */
  public static Write withdrawAll(String origin) {
    WithdrawRequest request = WithdrawRequest.newBuilder().setOrigin(Values.text(origin)).build();
    return of(key -> item().setWithdraw(request.toBuilder().setIdempotencyKey(key))).upTo();
  }

  /** Applies legs in order, all or none. */
  public static Write post(List<Leg> legs) {
    PostRequest request =
        PostRequest.newBuilder().addAllLegs(legs.stream().map(Leg::toSend).toList()).build();
    return of(
        key -> item().setPost(request.toBuilder().setIdempotencyKey(key)),
        legs.stream().anyMatch(Leg::isFlexible));
  }

  /** Undoes a transaction's legs, once only, and less what has been refunded. */
  public static Write reverse(long sequence) {
    return of(
        key ->
            item()
                .setReverse(
                    ReverseRequest.newBuilder().setSequence(sequence).setIdempotencyKey(key)));
  }

  /**
   * Gives back part of a transaction: one amount for each of its legs, of which some may be zero.
   */
  public static Write refund(long sequence, List<BigDecimal> amounts) {
    RefundRequest request =
        RefundRequest.newBuilder()
            .setSequence(sequence)
            .addAllAmounts(amounts.stream().map(Values::text).toList())
            .build();
    return of(key -> item().setRefund(request.toBuilder().setIdempotencyKey(key)));
  }

  /** Sets money aside until it is captured or released. The receipt's sequence is the hold's id. */
  public static Write placeHold(String origin, String destination, BigDecimal amount) {
    return placeHold(hold(origin, destination, amount).build());
  }

  /** Sets money aside for a time at most. The receipt's sequence is the hold's id. */
  public static Write placeHold(
      String origin, String destination, BigDecimal amount, Duration expiresIn) {
    return placeHold(
        hold(origin, destination, amount).setExpiresIn(Values.duration(expiresIn)).build());
  }

  private static Write placeHold(PlaceHoldRequest request) {
    return of(key -> item().setPlaceHold(request.toBuilder().setIdempotencyKey(key)));
  }

  /** Sets money aside for a payout. Its captures take money out of the ledger. */
  public static Write placeExternalHold(String origin, BigDecimal amount) {
    return external(placeHold(origin, "", amount));
  }

  /** Sets money aside for a payout, for a time at most. */
  public static Write placeExternalHold(String origin, BigDecimal amount, Duration expiresIn) {
    return external(placeHold(origin, "", amount, expiresIn));
  }

  private static Write external(Write hold) {
    return hold.with(
        "external",
        item -> item.getPlaceHoldBuilder().setExternal(true),
        BatchItem.WriteCase.PLACE_HOLD);
  }

  /** Has a hold set this amount aside from now on. */
  public static Write adjustHold(long holdId, BigDecimal amount) {
    return adjust(AdjustHoldRequest.newBuilder().setHoldId(holdId).setAmount(Values.text(amount)));
  }

  /** Has a hold expire so long from now. */
  public static Write adjustHold(long holdId, Duration expiresIn) {
    return adjust(
        AdjustHoldRequest.newBuilder().setHoldId(holdId).setExpiresIn(Values.duration(expiresIn)));
  }

  /** Changes both the amount of a hold and its expiry. */
  public static Write adjustHold(long holdId, BigDecimal amount, Duration expiresIn) {
    return adjust(
        AdjustHoldRequest.newBuilder()
            .setHoldId(holdId)
            .setAmount(Values.text(amount))
            .setExpiresIn(Values.duration(expiresIn)));
  }

  /** Pays all that is left of a hold. */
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
   * Makes the ledger strict, or no longer so. In a strict one only {@link #openAccount} opens an
   * account.
   */
  public static Write setStrict(boolean strict) {
    return update(UpdateLedgerRequest.newBuilder().setStrict(strict));
  }

  /** Closes the ledger's books before a time, for good. */
  public static Write closeBefore(Instant time) {
    return update(UpdateLedgerRequest.newBuilder().setClosedBefore(Values.timestamp(time)));
  }

  /**
   * Returns the write that an item of the API describes, with its key if it has one.
   *
   * @throws InvalidRequestException if the item is empty, a group, or guarded
   */
  public static Write of(BatchItem item) {
    if (item.getWriteCase() == BatchItem.WriteCase.WRITE_NOT_SET
        || item.hasAtomic()
        || item.hasGuarded()) {
      throw new InvalidRequestException(
          ErrorReason.INVALID_REQUEST, "an item must be one write, such as a transfer");
    }
    Write write =
        of(
            key ->
                Items.merged(item, TransferRequest.newBuilder().setIdempotencyKey(key)).toBuilder(),
            true);
    String key = Items.key(item);
    return key.isEmpty() ? write : write.key(key);
  }

  /**
   * Returns this transfer or withdrawal with its amount as the most. It then moves what is
   * available, and never draws on an overdraft. The receipt's legs say how much.
   */
  public Write upTo() {
    return with(
        "upTo",
        item -> {
          if (item.hasTransfer()) {
            item.getTransferBuilder().setUpTo(true);
          } else {
            item.getWithdrawBuilder().setUpTo(true);
          }
        },
        BatchItem.WriteCase.TRANSFER,
        BatchItem.WriteCase.WITHDRAW);
  }

  /** Returns this transfer with more accounts that pay, in order, what its origin cannot. */
  public Write fallingBackOn(String... origins) {
    List<String> ids = Stream.of(origins).map(Values::text).toList();
    return with(
        "fallingBackOn",
        item -> item.getTransferBuilder().addAllFallbackOrigins(ids),
        BatchItem.WriteCase.TRANSFER);
  }

  /** Returns this capture as one that keeps the rest of its hold, also if that is zero. */
  public Write keepingOpen() {
    return with(
        "keepingOpen",
        item -> item.getCaptureHoldBuilder().setKeepOpen(true),
        BatchItem.WriteCase.CAPTURE_HOLD);
  }

  /**
   * Returns this write as booked under a date, which must not be in the future or in a closed
   * period. It is for writes that move money.
   */
  public Write effectiveAt(Instant date) {
    Timestamp time = Values.timestamp(date);
    return with(
        "effectiveAt",
        item -> {
          Message.Builder request =
              item.getFieldBuilder(
                  BatchItem.getDescriptor().findFieldByNumber(item.getWriteCase().getNumber()));
          request.setField(request.getDescriptorForType().findFieldByName("effective_at"), time);
        },
        BatchItem.WriteCase.DEPOSIT,
        BatchItem.WriteCase.WITHDRAW,
        BatchItem.WriteCase.TRANSFER,
        BatchItem.WriteCase.POST,
        BatchItem.WriteCase.REVERSE,
        BatchItem.WriteCase.REFUND,
        BatchItem.WriteCase.CAPTURE_HOLD);
  }

  /**
   * Returns this write with more conditions. Unless all hold, it is refused with {@code
   * CONDITION_FAILED}.
   */
  public Write onlyIf(Condition... more) {
    return new Write(
        withKey,
        hasAddedField,
        key,
        metadata,
        signers,
        Stream.concat(conditions.stream(), Stream.of(more)).toList());
  }

  /**
   * Returns this write under a key of yours, such as an order's id, so that it is applied once even
   * if your program starts again. Without one, each submission gets a new key.
   */
  public Write key(String idempotencyKey) {
    return new Write(
        withKey, hasAddedField, Values.key(idempotencyKey), metadata, signers, conditions);
  }

  /** Returns this write with more metadata, which its transaction keeps. */
  public Write metadata(Map<String, String> pairs) {
    Map<String, String> all = new HashMap<>(metadata);
    all.putAll(Values.text(pairs));
    return new Write(withKey, hasAddedField, key, all, signers, conditions);
  }

  /** Returns this write with an owner's consent. The key signs here, and is not sent. */
  public Write signedBy(String accountId, SigningKey ownerKey) {
    Map<String, SigningKey> all = new LinkedHashMap<>(signers);
    all.put(Values.text(accountId), ownerKey);
    return new Write(withKey, hasAddedField, key, metadata, all, conditions);
  }

  /** Returns what it asks for, without signatures. Its key is empty unless it was given one. */
  public BatchItem proto() {
    return unsigned(key == null ? "" : key);
  }

  /**
   * Two writes are equal if they have one key, and ask for the same with the same signers. Two
   * without a key are two payments, however alike: compare their {@link #proto}.
   */
  @Override
  public boolean equals(@Nullable Object other) {
    return this == other
        || (key != null
            && other instanceof Write that
            && proto().equals(that.proto())
            && publicKeys().equals(that.publicKeys()));
  }

  @Override
  public int hashCode() {
    return key == null ? System.identityHashCode(this) : key.hashCode();
  }

  @Override
  public String toString() {
    return Values.describe(this, proto());
  }

  private Map<String, ByteString> publicKeys() {
    return signers.entrySet().stream()
        .collect(Collectors.toMap(Map.Entry::getKey, signer -> signer.getValue().publicKey()));
  }

  boolean isSigned() {
    return !signers.isEmpty();
  }

  boolean hasKey() {
    return key != null;
  }

  String keyOrNew() {
    return key != null ? key : IdempotencyKeys.next();
  }

  /** Returns it as it is sent alone. The ledger may be null unless the write is signed. */
  BatchItem toItem(String idempotencyKey, @Nullable Ledger ledger) {
    BatchItem item = unsigned(idempotencyKey);
    if (isSigned()) {
      item = signed(item, Items.signedBytes(item, requireNonNull(ledger)), ledger);
    }
    // A server of version 0.1 would drop what it does not know, and pay without it.
    return hasAddedField || !conditions.isEmpty() ? item().setGuarded(item).build() : item;
  }

  BatchItem unsigned(String idempotencyKey) {
    BatchItem item = withKey.apply(idempotencyKey).build();
    if (metadata.isEmpty() && conditions.isEmpty()) {
      return item;
    }
    TransferRequest.Builder shared = TransferRequest.newBuilder().putAllMetadata(metadata);
    conditions.forEach(condition -> shared.addConditions(condition.proto()));
    return Items.merged(item, shared);
  }

  /** Adds its owners' signatures, if it has any, over the bytes of its request. */
  BatchItem signed(BatchItem unsigned, ByteString request, Ledger ledger) {
    TransferRequest.Builder shared =
        TransferRequest.newBuilder().setExpectedLedgerId(ledger.getLedgerId());
    signers.forEach(
        (account, owner) ->
            shared
                .addSignaturesBuilder()
                .setAccountId(account)
                .setPublicKey(owner.publicKey())
                .setSignature(owner.sign(request)));
    return Items.merged(unsigned, shared);
  }

  /**
   * Returns this write with a field that came after version 0.1, if it is of a kind that has it.
   */
  private Write with(String option, Consumer<BatchItem.Builder> set, BatchItem.WriteCase... kinds) {
    if (!List.of(kinds).contains(withKey.apply("").getWriteCase())) {
      throw new InvalidRequestException(
          ErrorReason.INVALID_REQUEST, option + " is only for " + List.of(kinds));
    }
    Function<String, BatchItem.Builder> changed =
        idempotencyKey -> {
          BatchItem.Builder item = withKey.apply(idempotencyKey);
          set.accept(item);
          return item;
        };
    return new Write(changed, true, key, metadata, signers, conditions);
  }

  private static Write adjust(AdjustHoldRequest.Builder builder) {
    AdjustHoldRequest request = builder.build();
    return of(key -> item().setAdjustHold(request.toBuilder().setIdempotencyKey(key)));
  }

  private static Write update(UpdateLedgerRequest.Builder builder) {
    UpdateLedgerRequest request = builder.build();
    return of(key -> item().setUpdateLedger(request.toBuilder().setIdempotencyKey(key)));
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
    return of(withKey, false);
  }

  private static Write of(Function<String, BatchItem.Builder> withKey, boolean hasAddedField) {
    return new Write(withKey, hasAddedField, null, Map.of(), Map.of(), List.of());
  }

  private static BatchItem.Builder item() {
    return BatchItem.newBuilder();
  }
}
