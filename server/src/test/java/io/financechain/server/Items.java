package io.financechain.server;

import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import com.google.protobuf.Timestamp;
import com.google.protobuf.util.Durations;
import io.financechain.format.Canonical;
import io.financechain.format.Proposals;
import io.financechain.format.SigningKey;
import io.financechain.server.json.Messages;
import io.financechain.v1.AccountStatus;
import io.financechain.v1.AdjustHoldRequest;
import io.financechain.v1.AtomicRequest;
import io.financechain.v1.BatchItem;
import io.financechain.v1.CaptureHoldRequest;
import io.financechain.v1.Condition;
import io.financechain.v1.DefineAssetRequest;
import io.financechain.v1.DepositRequest;
import io.financechain.v1.GroupPlace;
import io.financechain.v1.Leg;
import io.financechain.v1.OpenAccountRequest;
import io.financechain.v1.PlaceHoldRequest;
import io.financechain.v1.PostRequest;
import io.financechain.v1.RefundRequest;
import io.financechain.v1.ReleaseHoldRequest;
import io.financechain.v1.ReverseRequest;
import io.financechain.v1.Signature;
import io.financechain.v1.Transaction;
import io.financechain.v1.TransferRequest;
import io.financechain.v1.UpdateAccountRequest;
import io.financechain.v1.UpdateLedgerRequest;
import io.financechain.v1.WithdrawRequest;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Writes for tests, as batch items. */
public final class Items {
  private Items() {}

  public static BatchItem deposit(String destination, String amount) {
    return deposit(destination, amount, "");
  }

  public static BatchItem deposit(String destination, String amount, String asset) {
    return BatchItem.newBuilder()
        .setDeposit(
            DepositRequest.newBuilder()
                .setDestination(destination)
                .setAmount(amount)
                .setAsset(asset))
        .build();
  }

  public static BatchItem withdraw(String origin, String amount) {
    return BatchItem.newBuilder()
        .setWithdraw(WithdrawRequest.newBuilder().setOrigin(origin).setAmount(amount))
        .build();
  }

  public static BatchItem transfer(String origin, String destination, String amount) {
    return BatchItem.newBuilder()
        .setTransfer(
            TransferRequest.newBuilder()
                .setOrigin(origin)
                .setDestination(destination)
                .setAmount(amount))
        .build();
  }

  public static Leg leg(String origin, String destination, String amount) {
    return Leg.newBuilder().setOrigin(origin).setDestination(destination).setAmount(amount).build();
  }

  public static BatchItem post(Leg... legs) {
    return BatchItem.newBuilder()
        .setPost(PostRequest.newBuilder().addAllLegs(List.of(legs)))
        .build();
  }

  public static BatchItem reverse(long sequence) {
    return BatchItem.newBuilder()
        .setReverse(ReverseRequest.newBuilder().setSequence(sequence))
        .build();
  }

  public static BatchItem hold(String origin, String destination, String amount) {
    return BatchItem.newBuilder()
        .setPlaceHold(
            PlaceHoldRequest.newBuilder()
                .setOrigin(origin)
                .setDestination(destination)
                .setAmount(amount))
        .build();
  }

  public static BatchItem hold(String origin, String destination, String amount, long seconds) {
    return with(hold(origin, destination, amount), "expires_in", Durations.fromSeconds(seconds));
  }

  public static BatchItem capture(long holdId, String amount) {
    return BatchItem.newBuilder()
        .setCaptureHold(CaptureHoldRequest.newBuilder().setHoldId(holdId).setAmount(amount))
        .build();
  }

  public static BatchItem release(long holdId) {
    return BatchItem.newBuilder()
        .setReleaseHold(ReleaseHoldRequest.newBuilder().setHoldId(holdId))
        .build();
  }

  public static BatchItem open(String id, String asset, String overdraftLimit) {
    return BatchItem.newBuilder()
        .setOpenAccount(
            OpenAccountRequest.newBuilder()
                .setAccountId(id)
                .setAsset(asset)
                .setOverdraftLimit(overdraftLimit))
        .build();
  }

  public static BatchItem update(String id, String field, Object value) {
    return with(
        BatchItem.newBuilder()
            .setUpdateAccount(UpdateAccountRequest.newBuilder().setAccountId(id))
            .build(),
        field,
        value);
  }

  public static BatchItem status(String id, AccountStatus status) {
    return update(id, "status", status.getValueDescriptor());
  }

  public static BatchItem define(String code, int scale) {
    return BatchItem.newBuilder()
        .setDefineAsset(DefineAssetRequest.newBuilder().setCode(code).setScale(scale))
        .build();
  }

  public static BatchItem refund(long sequence, String... amounts) {
    return BatchItem.newBuilder()
        .setRefund(RefundRequest.newBuilder().setSequence(sequence).addAllAmounts(List.of(amounts)))
        .build();
  }

  public static BatchItem capturePart(long holdId, String amount) {
    return with(capture(holdId, amount), "keep_open", true);
  }

  public static BatchItem externalHold(String origin, String amount) {
    return with(hold(origin, "", amount), "external", true);
  }

  /** An empty amount, or no seconds, is left out. */
  public static BatchItem adjust(long holdId, String amount, long seconds) {
    AdjustHoldRequest.Builder request = AdjustHoldRequest.newBuilder().setHoldId(holdId);
    if (!amount.isEmpty()) {
      request.setAmount(amount);
    }
    if (seconds != 0) {
      request.setExpiresIn(Durations.fromSeconds(seconds));
    }
    return BatchItem.newBuilder().setAdjustHold(request).build();
  }

  public static BatchItem strict(boolean isStrict) {
    return BatchItem.newBuilder()
        .setUpdateLedger(UpdateLedgerRequest.newBuilder().setStrict(isStrict))
        .build();
  }

  public static BatchItem closeBefore(String time) {
    return json("{'update_ledger':{'closed_before':'" + time + "'}}");
  }

  public static BatchItem dated(BatchItem item, String time) {
    Instant at = Instant.parse(time);
    return with(
        item,
        "effective_at",
        Timestamp.newBuilder().setSeconds(at.getEpochSecond()).setNanos(at.getNano()).build());
  }

  public static BatchItem upTo(BatchItem item) {
    return with(item, "up_to", true);
  }

  public static BatchItem fallingBack(BatchItem transfer, String... origins) {
    return transfer.toBuilder()
        .setTransfer(transfer.getTransfer().toBuilder().addAllFallbackOrigins(List.of(origins)))
        .build();
  }

  /** Adds a condition with one field: height, min_available or max_balance. */
  public static BatchItem onlyIf(BatchItem item, String accountId, String field, Object value) {
    Condition.Builder condition = Condition.newBuilder().setAccountId(accountId);
    Messages.setFromText(condition, field, value.toString());
    return with(item, "conditions", condition.build());
  }

  public static BatchItem atomic(BatchItem... items) {
    return atomic(List.of(items));
  }

  public static BatchItem atomic(List<BatchItem> items) {
    return BatchItem.newBuilder().setAtomic(AtomicRequest.newBuilder().addAllItems(items)).build();
  }

  /** Returns the items of a group, or else the item itself. */
  public static List<BatchItem> parts(BatchItem item) {
    return item.hasAtomic() ? item.getAtomic().getItemsList() : List.of(item);
  }

  /** The first item of a group gets the key itself, and the others that with their index. */
  public static BatchItem keyed(String key, BatchItem item) {
    if (item.hasAtomic()) {
      List<BatchItem> items = parts(item);
      return atomic(
          IntStream.range(0, items.size())
              .mapToObj(i -> keyed(i == 0 || key.isEmpty() ? key : key + "/" + i, items.get(i)))
              .toList());
    }
    return with(item, "idempotency_key", key);
  }

  /** Adds an owner's signature for an account. */
  public static BatchItem signed(
      BatchItem item, String ledgerId, String accountId, SigningKey key) {
    return signed(item, Canonical.request(ledgerId, Proposals.of(item).build()), accountId, key);
  }

  /** Adds an owner's signature to one item of a group. */
  public static BatchItem signed(
      BatchItem group, int index, String ledgerId, String accountId, SigningKey key) {
    List<BatchItem> items = new ArrayList<>(parts(group));
    List<Transaction> proposals = items.stream().map(item -> Proposals.of(item).build()).toList();
    GroupPlace.Builder place =
        GroupPlace.newBuilder()
            .setIndex(index)
            .setSize(items.size())
            .setHash(Canonical.groupHash(ledgerId, proposals));
    ByteString request =
        Canonical.request(ledgerId, proposals.get(index).toBuilder().setGroup(place).build());
    items.set(index, signed(items.get(index), request, accountId, key));
    return atomic(items);
  }

  private static BatchItem signed(
      BatchItem item, ByteString request, String accountId, SigningKey key) {
    ByteString signature = key.sign(request);
    return with(
        item,
        "signatures",
        Signature.newBuilder()
            .setAccountId(accountId)
            .setPublicKey(key.publicKey())
            .setSignature(signature)
            .build());
  }

  /** Reads an item from JSON with single quotes. */
  public static BatchItem json(String json) {
    return Messages.parse(json.replace('\'', '"'), BatchItem.newBuilder()).build();
  }

  /** Sets, or adds to, a field of the item's request. */
  public static BatchItem with(BatchItem item, String name, Object value) {
    Message.Builder request = request(item).toBuilder();
    FieldDescriptor field = request.getDescriptorForType().findFieldByName(name);
    if (value instanceof Map<?, ?> pairs) {
      pairs.forEach(
          (key, text) -> {
            List<FieldDescriptor> parts = field.getMessageType().getFields();
            request.addRepeatedField(
                field,
                request
                    .newBuilderForField(field)
                    .setField(parts.get(0), key)
                    .setField(parts.get(1), text)
                    .build());
          });
    } else if (field.isRepeated()) {
      request.addRepeatedField(field, value);
    } else {
      request.setField(field, value);
    }
    return item.toBuilder().setField(writeField(item), request.build()).build();
  }

  public static Message request(BatchItem item) {
    return (Message) item.getField(writeField(item));
  }

  private static FieldDescriptor writeField(BatchItem item) {
    return BatchItem.getDescriptor().findFieldByNumber(item.getWriteCase().getNumber());
  }
}
