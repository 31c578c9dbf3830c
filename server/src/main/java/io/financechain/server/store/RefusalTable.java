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
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The requests that were refused under each idempotency key. No journal can give these again.
 *
 * <p>After the keys' own rows comes a log, with an empty row for each time that a key was refused:
 * the byte FF, where the journal ended then, the number of the store's commit, and the key. That
 * place in the journal travels with the refusal, and so is the same in every copy of the ledger.
 */
public final class RefusalTable {
  private static final int STEP_BYTES = 256 * 1024;
  private static final byte LOG = (byte) 0xff;
  private static final int LOG_HEAD_BYTES = 1 + 2 * Long.BYTES;

  private final Rows rows;

  /**
   * Some of the log.
   *
   * @param keys each with all its refusals so far, and with the place of its row as its last
   * @param next where to go on
   * @param wholeBefore none is left that was committed before this transaction
   * @param hasMore whether it ended for its size
   */
  public record Stretch(
      List<RefusedKeyRecord> keys, ByteString next, long wholeBefore, boolean hasMore) {}

  public RefusalTable(Rows rows) {
    this.rows = rows;
  }

  static void write(Key key, KeyUse use, long commit, RowBatch batch) {
    KeyRecord record =
        KeyRecord.newBuilder()
            .addAllRefusals(records(use))
            .addAllAfterSequences(use.refusedAfter())
            .build();
    byte[] row = row(key);
    batch.put(Family.REFUSALS, row, record.toByteArray());
    List<Long> places = use.refusedAfter();
    for (int i = 0; i < places.size(); i++) {
      // A copy of a ledger learns of the earlier places only here.
      batch.put(
          Family.REFUSALS,
          logRow(places.get(i), i == places.size() - 1 ? commit : 0, row),
          new byte[0]);
    }
  }

  /** Returns where the log has the refusals that were committed with a transaction or later. */
  public static ByteString placeOf(long sequence) {
    return ByteString.copyFrom(logRow(sequence, 0, new byte[0]));
  }

  /** Reads a bounded part of the log, from a place up to the refusals that follow a transaction. */
  public Stretch inOrder(ByteString from, long lastSequence) {
    List<RefusedKeyRecord> keys = new ArrayList<>();
    ByteString next = from;
    long bytes = 0;
    try (Rows.Cursor log =
        rows
        .new Cursor(
            Family.REFUSALS,
            from.toByteArray(),
            logRow(lastSequence, Long.MAX_VALUE, new byte[0]))) {
      for (byte[] entry = log.key(); entry != null; entry = log.next()) {
        long place = ByteBuffer.wrap(entry).getLong(1);
        if (bytes > STEP_BYTES) {
          return new Stretch(keys, next, place, true);
        }
        byte[] row = Arrays.copyOfRange(entry, LOG_HEAD_BYTES, entry.length);
        byte[] value = rows.get(Family.REFUSALS, row);
        if (value == null) {
          throw new StorageException("the log of refusals names a key that has none");
        }
        keys.add(endingAt(place, refusedKey(row, Rows.parse(KeyRecord.parser(), value))));
        bytes += entry.length + value.length;
        next = ByteString.copyFrom(Arrays.copyOf(entry, entry.length + 1));
      }
    }
    return new Stretch(keys, next, lastSequence, false);
  }

  /**
   * Moves the refusals that came after a journal's end to that end, as where a restore has cut it.
   */
  public static void bringToEnd(Store store) {
    long end = store.sequence();
    Stretch later = new Stretch(List.of(), placeOf(end + 1), end, true);
    while (later.hasMore()) {
      try (View view = store.view()) {
        later = view.keys().refusals().inOrder(later.next(), Long.MAX_VALUE);
      }
      if (!later.keys().isEmpty()) {
        store.commit(Group.ofRefused(Lists.transform(later.keys(), key -> endingAt(end, key))));
      }
    }
  }

  KeyUse get(Key key) {
    byte[] value = rows.get(Family.REFUSALS, row(key));
    if (value == null) {
      return KeyUse.UNUSED;
    }
    KeyRecord record = Rows.parse(KeyRecord.parser(), value);
    return use(record.getRefusalsList(), record.getAfterSequencesList());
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
        new byte[] {LOG},
        (row, value) -> {
          if (work.addAndGet(row.length + value.length) > STEP_BYTES) {
            next.set(ByteString.copyFrom(row));
            return false;
          }
          KeyRecord record = Rows.parse(KeyRecord.parser(), value);
          // In a folder of format 1, the keys that made a transaction are here too.
          if (record.getSequence() == 0) {
            sink.accept(refusedKey(row, record));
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

  static KeyUse use(RefusedKeyRecord record) {
    return use(record.getRefusalsList(), record.getAfterSequencesList());
  }

  private static KeyUse use(List<RefusalRecord> records, List<Long> places) {
    return new KeyUse(
        0,
        records.stream().map(RefusalTable::remembered).toList(),
        places.isEmpty() ? List.of(0L) : places);
  }

  static RefusedKeyRecord record(Key key, KeyUse use) {
    return RefusedKeyRecord.newBuilder()
        .setNamespace(key.namespace())
        .setKey(key.text())
        .addAllRefusals(records(use))
        .addAllAfterSequences(use.refusedAfter())
        .build();
  }

  private static RefusedKeyRecord endingAt(long place, RefusedKeyRecord refused) {
    return record(key(refused), use(refused).committedAfter(place));
  }

  private static List<RefusalRecord> records(KeyUse use) {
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

  private static RefusedKeyRecord refusedKey(byte[] row, KeyRecord record) {
    int text = Math.min(row.length, 1 + (row[0] & 0xff));
    return RefusedKeyRecord.newBuilder()
        .setNamespace(new String(row, 1, text - 1, UTF_8))
        .setKey(new String(row, text, row.length - text, UTF_8))
        .addAllRefusals(record.getRefusalsList())
        .addAllAfterSequences(record.getAfterSequencesList())
        .build();
  }

  private static byte[] logRow(long sequence, long commit, byte[] row) {
    return ByteBuffer.allocate(LOG_HEAD_BYTES + row.length)
        .put(LOG)
        .putLong(sequence)
        .putLong(commit)
        .put(row)
        .array();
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
