package io.financechain.client;

import com.google.protobuf.ByteString;
import io.financechain.v1.BatchItem;
import io.financechain.v1.ErrorReason;
import io.financechain.v1.Ledger;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The writes of an Atomic or a Preview, each with its idempotency key. */
final class WriteGroup {
  /** What a caller needs, beside the writes, to send the same group again. */
  final String key;

  private final List<Write> writes;
  private final List<String> keys;
  private final List<BatchItem> unsigned;

  /** With no key, the writes have keys of their own, or else get new ones. */
  WriteGroup(@Nullable String groupKey, List<Write> given) {
    this.writes = List.copyOf(given);
    long keyed = writes.stream().filter(Write::hasKey).count();
    if (keyed > 0 && (keyed < writes.size() || groupKey != null)) {
      throw new InvalidRequestException(
          ErrorReason.INVALID_REQUEST,
          "give a key to the group, or to each of its writes, or to none");
    }
    if (keyed > 0) {
      this.keys = writes.stream().map(Write::keyOrNew).toList();
      this.key = keys.get(0);
    } else {
      String stem = groupKey != null ? Values.key(groupKey) : IdempotencyKeys.next();
      this.keys = IntStream.range(0, writes.size()).mapToObj(i -> stem + "/" + i).toList();
      this.key = stem;
    }
    this.unsigned =
        IntStream.range(0, writes.size())
            .mapToObj(i -> writes.get(i).unsigned(keys.get(i)))
            .toList();
  }

  boolean isSigned() {
    return writes.stream().anyMatch(Write::isSigned);
  }

  /** The ledger is null if no write is signed. */
  List<BatchItem> items(@Nullable Ledger ledger) {
    if (ledger == null) {
      return unsigned;
    }
    List<ByteString> requests = Items.signedBytes(unsigned, ledger);
    return IntStream.range(0, writes.size())
        .mapToObj(i -> writes.get(i).signed(unsigned.get(i), requests.get(i), ledger))
        .toList();
  }

  List<Receipt> receipts(List<io.financechain.v1.Receipt> answered) {
    if (answered.size() != writes.size()) {
      throw new OutcomeUnknownException(
          key,
          new UnavailableException(
              ErrorReason.INTERNAL_ERROR, "the reply does not match the group", null));
    }
    return IntStream.range(0, answered.size())
        .mapToObj(
            i ->
                new Receipt(
                    answered.get(i),
                    keys.get(i),
                    ledger -> Items.signedBytes(unsigned, ledger).get(i)))
        .toList();
  }
}
