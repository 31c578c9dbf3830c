package io.financechain.server.store;

import static com.google.common.base.Preconditions.checkArgument;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.collect.Lists;
import com.google.protobuf.ByteString;
import io.financechain.server.ledger.Key;
import io.financechain.server.ledger.KeyUse;
import io.financechain.server.ledger.Names;
import io.financechain.server.refusal.Refusal;
import io.financechain.server.store.database.Family;
import io.financechain.server.store.database.RowBatch;
import io.financechain.server.store.database.Rows;
import io.financechain.server.store.database.StorageException;
import io.financechain.server.store.v1.KeyRecord;
import io.financechain.server.store.v1.RefusalRecord;
import io.financechain.server.store.v1.RefusedKeyRecord;
import io.financechain.v1.ErrorReason;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The requests that were refused under each idempotency key. No journal can give these again. */
public final class RefusalTable {
  private static final int STEP_BYTES = 256 * 1024;

  private final Rows rows;

  public RefusalTable(Rows rows) {
    this.rows = rows;
  }

  static void write(Key key, KeyUse use, RowBatch batch) {
    KeyRecord record = KeyRecord.newBuilder().addAllRefusals(records(use)).build();
    batch.put(Family.REFUSALS, row(key), record.toByteArray());
  }

  KeyUse get(Key key) {
    byte[] value = rows.get(Family.REFUSALS, row(key));
    return value == null
        ? KeyUse.UNUSED
        : use(Rows.parse(KeyRecord.parser(), value).getRefusalsList());
  }

  /**
   * Looks through a bounded number of rows, and passes on their keys.
   *
   * @param from empty, or what the call before returned
   * @return where to go on, or null at the end
   */
  public @Nullable ByteString some(ByteString from, Consumer<RefusedKeyRecord> sink) {
    AtomicReference<@Nullable ByteString> next = new AtomicReference<>();
    AtomicLong work = new AtomicLong();
    rows.scan(
        Family.REFUSALS,
        from.toByteArray(),
        new byte[] {(byte) 0xff},
        (row, value) -> {
          if (work.addAndGet(row.length + value.length) > STEP_BYTES) {
            next.set(ByteString.copyFrom(row));
            return false;
          }
          KeyRecord record = Rows.parse(KeyRecord.parser(), value);
          // In a folder of format 1, the keys that made a transaction are here too.
          if (record.getSequence() == 0) {
            int text = Math.min(row.length, 1 + (row[0] & 0xff));
            sink.accept(
                RefusedKeyRecord.newBuilder()
                    .setNamespace(new String(row, 1, text - 1, UTF_8))
                    .setKey(new String(row, text, row.length - text, UTF_8))
                    .addAllRefusals(record.getRefusalsList())
                    .build());
          }
          return true;
        });
    return next.get();
  }

  /** Commits all of them to another store; if some cannot be read, all that come before. */
  public void copyTo(Store store) {
    for (ByteString from = ByteString.EMPTY; from != null; ) {
      List<RefusedKeyRecord> refused = new ArrayList<>();
      try {
        from = some(from, refused::add);
      } finally {
        if (!refused.isEmpty()) {
          store.commit(Group.ofRefused(refused));
        }
      }
    }
  }

  static Key key(RefusedKeyRecord record) {
    return new Key(record.getNamespace(), record.getKey());
  }

  static KeyUse use(List<RefusalRecord> records) {
    return new KeyUse(0, records.stream().map(RefusalTable::remembered).toList());
  }

  static List<RefusalRecord> records(KeyUse use) {
    return Lists.transform(use.refusals(), RefusalTable::record);
  }

  private static RefusalRecord record(KeyUse.Remembered remembered) {
    Refusal refusal = remembered.refusal();
    RefusalRecord.Builder record =
        RefusalRecord.newBuilder()
            .setRequestHash(remembered.requestHash())
            .setReason(refusal.reason().getNumber())
            .setMessage(refusal.message())
            .setAccountId(refusal.accountId())
            .setStatus(refusal.status())
            .setOnlyFor(remembered.onlyFor());
    return (refusal.item() == null ? record : record.setItem(refusal.item())).build();
  }

  private static KeyUse.Remembered remembered(RefusalRecord record) {
    ErrorReason reason = ErrorReason.forNumber(record.getReason());
    if (reason == null) {
      throw new StorageException("a stored refusal has the unknown reason " + record.getReason());
    }
    return new KeyUse.Remembered(
        record.getRequestHash(),
        new Refusal(
            reason,
            record.getMessage(),
            record.getAccountId(),
            record.getStatus(),
            record.hasItem() ? record.getItem() : null),
        record.getOnlyFor());
  }

  private static byte[] row(Key key) {
    byte[] namespace = key.namespace().getBytes(UTF_8);
    byte[] text = key.text().getBytes(UTF_8);
    checkArgument(namespace.length <= Names.MAX_BYTES, "a key's namespace is too long");
    return ByteBuffer.allocate(1 + namespace.length + text.length)
        .put((byte) namespace.length)
        .put(namespace)
        .put(text)
        .array();
  }
}
