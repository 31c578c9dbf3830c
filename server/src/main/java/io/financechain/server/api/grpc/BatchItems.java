package io.financechain.server.api.grpc;

import static io.financechain.v1.ErrorReason.INVALID_REQUEST;
import static java.util.Objects.requireNonNull;

import com.google.protobuf.CodedInputStream;
import io.financechain.server.engine.Ledgers;
import io.financechain.server.ledger.Atomic;
import io.financechain.server.ledger.Submission;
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
  private final List<@Nullable Submission> writes;

  // Most batches have none of these.
  private final Map<Integer, Refusal> malformed = new HashMap<>();
  private final Map<Integer, String> expectedIds = new HashMap<>();

  private long legs;
  private int count;

  /** Reads a batch, or throws {@link RefusalException} if it is refused as a whole. */
  BatchItems(ApiWrites caller, EncodedBatch batch) {
    BatchLimits.checkItems(batch.itemCount());
    ledger = Ledgers.nameOrDefault(batch.ledger());
    writes = new ArrayList<>(batch.itemCount());
    try {
      count = batch.itemCount();
      readAll(caller, batch);
    } catch (IOException e) {
      throw ParseGuard.unreadable(e);
    }
    BatchLimits.checkItems(count);
    BatchLimits.checkLegs(legs);
  }

  /** Returns how many writes it has, with each item of a group as one. */
  int writeCount() {
    return count;
  }

  /** Returns the writes that go to a ledger, and puts the refusals of the others by their index. */
  List<Submission> writesFor(Header header, Map<Integer, Refusal> unsent) {
    unsent.putAll(malformed);
    expectedIds.forEach(
        (index, expectedId) -> {
          try {
            Ledgers.requireId(header, expectedId);
          } catch (RefusalException e) {
            unsent.put(index, e.refusal());
          }
        });
    List<Submission> sent = new ArrayList<>(writes.size());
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
        BatchItem parsed = (BatchItem) guard.parse(BatchItem.getDefaultInstance(), start, length);
        try {
          FieldScan.requireKnown(BatchItem.getDescriptor(), batch.bytes(), start, length);
          add(caller.of(parsed));
        } catch (RefusalException e) {
          refuse(e.refusal());
        }
      }
    }
  }

  private void add(ApiWrite item) {
    if (item.submission() instanceof Write write) {
      legs += write.request().mostLegs();
    } else {
      List<Write> group = ((Atomic) item.submission()).items();
      legs += group.stream().mapToInt(write -> write.request().mostLegs()).sum();
      count += group.size() - 1;
    }
    if (!item.ledger().isEmpty() && !item.ledger().equals(ledger)) {
      refuse(new Refusal(INVALID_REQUEST, "an item's ledger must be empty or that of its batch"));
      return;
    }
    if (!item.expectedLedgerId().isEmpty()) {
      expectedIds.put(writes.size(), item.expectedLedgerId());
    }
    writes.add(item.submission());
  }

  private void refuse(Refusal refusal) {
    malformed.put(writes.size(), refusal);
    writes.add(null);
  }
}
