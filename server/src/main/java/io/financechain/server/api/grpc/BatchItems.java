package io.financechain.server.api.grpc;

import static io.financechain.v1.ErrorReason.INVALID_REQUEST;
import static java.util.Objects.requireNonNull;

import com.google.protobuf.CodedInputStream;
import io.financechain.server.engine.Ledgers;
import io.financechain.server.ledger.Request;
import io.financechain.server.ledger.Write;
import io.financechain.server.refusal.Refusal;
import io.financechain.server.refusal.RefusalException;
import io.financechain.server.wire.ApiWrite;
import io.financechain.server.wire.ApiWrites;
import io.financechain.server.wire.PlainItems;
import io.financechain.v1.BatchItem;
import io.financechain.v1.Header;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The items of a batch, each as its write or as the refusal that it gets before any ledger. */
final class BatchItems {
  private final String ledger;
  private final List<@Nullable Write> writes;

  // Most batches have none of these.
  private final Map<Integer, Refusal> malformed = new HashMap<>();
  private final Map<Integer, String> expectedIds = new HashMap<>();

  private long legs;

  /** Reads a batch, or throws {@link RefusalException} if it is refused as a whole. */
  BatchItems(ApiWrites caller, EncodedBatch batch) {
    BatchLimits.checkItems(batch.itemCount());
    ledger = Ledgers.nameOrDefault(batch.ledger());
    writes = new ArrayList<>(batch.itemCount());
    try {
      readAll(caller, batch);
    } catch (IOException e) {
      throw ParseGuard.unreadable(e);
    }
    BatchLimits.checkLegs(legs);
  }

  /** Returns the writes that go to a ledger, and puts the refusals of the others by their index. */
  List<Write> writesFor(Header header, Map<Integer, Refusal> unsent) {
    unsent.putAll(malformed);
    expectedIds.forEach(
        (index, expectedId) -> {
          try {
            Ledgers.requireId(header, expectedId);
          } catch (RefusalException e) {
            unsent.put(index, e.refusal());
          }
        });
    List<Write> sent = new ArrayList<>(writes.size());
    for (int i = 0; i < writes.size(); i++) {
      if (unsent.isEmpty() || !unsent.containsKey(i)) {
        sent.add(requireNonNull(writes.get(i)));
      }
    }
    return sent;
  }

  void clear() {
    writes.clear();
    expectedIds.clear();
  }

  private void readAll(ApiWrites caller, EncodedBatch batch) throws IOException {
    PlainItems plain = new PlainItems(caller);
    ParseGuard guard = new ParseGuard(batch.bytes(), batch.itemCount());
    CodedInputStream in = CodedInputStream.newInstance(batch.bytes());
    for (int tag = in.readTag(); tag != 0; tag = in.readTag()) {
      if (tag != EncodedBatch.ITEM) {
        in.skipField(tag);
        continue;
      }
      int length = in.readRawVarint32();
      int start = in.getTotalBytesRead();
      int outer = in.pushLimit(length);
      ApiWrite item = plain.read(in);
      in.skipRawBytes(in.getBytesUntilLimit());
      in.popLimit(outer);
      if (item != null) {
        add(item);
      } else {
        add(caller, (BatchItem) guard.parse(BatchItem.getDefaultInstance(), start, length));
      }
    }
  }

  private void add(ApiWrites caller, BatchItem item) {
    try {
      add(caller.of(item));
    } catch (RefusalException e) {
      refuse(e.refusal());
    }
  }

  private void add(ApiWrite item) {
    legs += item.write().request() instanceof Request.Payment payment ? payment.legCount() : 0;
    if (!item.ledger().isEmpty() && !item.ledger().equals(ledger)) {
      refuse(new Refusal(INVALID_REQUEST, "an item's ledger must be empty or that of its batch"));
      return;
    }
    if (!item.expectedLedgerId().isEmpty()) {
      expectedIds.put(writes.size(), item.expectedLedgerId());
    }
    writes.add(item.write());
  }

  private void refuse(Refusal refusal) {
    malformed.put(writes.size(), refusal);
    writes.add(null);
  }
}
