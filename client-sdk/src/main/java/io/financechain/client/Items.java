package io.financechain.client;

import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.Message;
import io.financechain.format.Canonical;
import io.financechain.format.Proposals;
import io.financechain.v1.BatchItem;
import io.financechain.v1.ErrorReason;
import io.financechain.v1.GroupPlace;
import io.financechain.v1.Ledger;
import io.financechain.v1.TransferRequest;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** What is done alike to an item of any kind. */
final class Items {
  private Items() {}

  /** Every write has the shared fields under the same numbers, so a transfer's merge into any. */
  static BatchItem merged(BatchItem item, TransferRequest.Builder shared) {
    Descriptors.FieldDescriptor kind =
        BatchItem.getDescriptor().findFieldByNumber(item.getWriteCase().getNumber());
    try {
      Message request =
          ((Message) item.getField(kind))
              .toBuilder().mergeFrom(shared.build().toByteString()).build();
      return BatchItem.newBuilder().setField(kind, request).build();
    } catch (InvalidProtocolBufferException e) {
      throw new IllegalStateException("the writes do not share their fields", e);
    }
  }

  static String key(BatchItem item) {
    Message request =
        (Message)
            item.getField(
                BatchItem.getDescriptor().findFieldByNumber(item.getWriteCase().getNumber()));
    return (String)
        request.getField(request.getDescriptorForType().findFieldByName("idempotency_key"));
  }

  /** Returns what an owner signs of an item that stands alone. */
  static ByteString signedBytes(BatchItem item, Ledger ledger) {
    return signable(() -> Canonical.request(ledger.getLedgerId(), proposal(item, ledger).build()));
  }

  /** Returns what owners sign of each item of an atomic group. */
  static List<ByteString> signedBytes(List<BatchItem> items, Ledger ledger) {
    return signable(
        () -> {
          var proposals = items.stream().map(item -> proposal(item, ledger).build()).toList();
          GroupPlace.Builder place =
              GroupPlace.newBuilder()
                  .setSize(items.size())
                  .setHash(Canonical.groupHash(ledger.getLedgerId(), proposals));
          return IntStream.range(0, items.size())
              .mapToObj(
                  i ->
                      Canonical.request(
                          ledger.getLedgerId(),
                          proposals.get(i).toBuilder().setGroup(place.setIndex(i)).build()))
              .toList();
        });
  }

  /** Returns whether a server of version 0.1 finds no write in an item. */
  static boolean isOfANewKind(BatchItem item) {
    return item.getWriteCase().getNumber() > BatchItem.DEFINE_ASSET_FIELD_NUMBER;
  }

  private static io.financechain.v1.Transaction.Builder proposal(BatchItem item, Ledger ledger) {
    return Proposals.of(item).setKeyNamespace(ledger.getKeyNamespace());
  }

  private static <T> T signable(Supplier<T> bytes) {
    try {
      return bytes.get();
    } catch (IllegalArgumentException e) {
      throw new InvalidRequestException(
          ErrorReason.INVALID_REQUEST, "the write cannot be signed: " + e.getMessage());
    }
  }
}
