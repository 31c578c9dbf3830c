package io.financechain.server.store;

import static com.google.common.base.Preconditions.checkArgument;

import com.google.common.primitives.Longs;
import com.google.protobuf.ByteString;
import io.financechain.format.Micros;
import io.financechain.server.refusal.RefusalException;
import io.financechain.server.store.database.Family;
import io.financechain.server.store.database.RowBatch;
import io.financechain.server.store.database.Rows;
import io.financechain.server.store.database.StorageException;
import io.financechain.server.store.v1.PackRecord;
import io.financechain.server.wire.Recorded;
import io.financechain.v1.Transaction;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Every transaction, in order. The number of RocksDB keys sets the speed of writing, so
 * transactions are packed, each pack under the sequence of its last one.
 *
 * <p>An instance reads for one thread, and keeps the pack that it read last.
 */
public final class JournalTable {
  private static final int MAX_PACK_TRANSACTIONS = 64;
  private static final int FULL_PACK_BYTES = 32 * 1024;

  /** To find a pack takes about as long as to read so many bytes. */
  private static final int SEEK_WORK = 2048;

  private final Rows rows;
  private final long length;
  private List<ByteString> pack = List.of();
  private long packStart;
  private long work;

  /** The packs up to here have been read in order, and follow each other with no overlap. */
  private long gaplessTo;

  /** The length is the last sequence that it may read. */
  public JournalTable(Rows rows, long length) {
    this.rows = rows;
    this.length = length;
  }

  /** Returns about how large the write of a group is. */
  static int bytesOf(Group group) {
    int bytes = 0;
    for (Entries entries : group.entries()) {
      bytes += entries.records.size() + entries.count() + 128;
    }
    return bytes;
  }

  static void append(Entries entries, RowBatch batch) {
    int first = 0;
    for (int end = 1; end <= entries.count(); end++) {
      int from = entries.start(first);
      int to = entries.start(end);
      if (end - first == MAX_PACK_TRANSACTIONS
          || to - from >= FULL_PACK_BYTES
          || end == entries.count()) {
        byte[] key = key(entries.firstSequence() + end - 1);
        batch.put(Family.JOURNAL, key, entries.records.array(), from, to);
        first = end;
      }
    }
  }

  /** Returns the transaction, or null if the journal does not reach that far. */
  public @Nullable Transaction find(long sequence) {
    return sequence < 1 || sequence > length ? null : get(sequence);
  }

  /** Returns a transaction that must exist. */
  public Transaction get(long sequence) {
    Transaction transaction = Rows.parse(Transaction.parser(), encoded(sequence));
    if (transaction.getSequence() != sequence) {
      throw new StorageException(
          "the journal has transaction "
              + transaction.getSequence()
              + " in the place of "
              + sequence);
    }
    return transaction;
  }

  /** Returns a transaction that must exist, in the ledger's own types. */
  io.financechain.server.ledger.Transaction decided(long sequence) {
    try {
      Recorded recorded = Recorded.parse(encoded(sequence));
      checkArgument(recorded.sequence() == sequence, "%s stands in its place", recorded.sequence());
      return recorded.transaction();
    } catch (IllegalArgumentException | RefusalException e) {
      throw new StorageException("transaction " + sequence + " is damaged", e);
    }
  }

  /**
   * Returns the transactions after a sequence as they are stored, until they are past the bytes. It
   * throws only if it cannot read the first, which must exist.
   */
  public List<ByteString> recordsAfter(long sequence, int maxBytes) {
    List<ByteString> records = new ArrayList<>();
    long next = sequence + 1;
    long bytes = 0;
    try (Rows.Cursor packs =
        rows.new Cursor(Family.JOURNAL, key(next), key(Long.MAX_VALUE), /* fillsCache= */ false)) {
      for (byte[] key = packs.key(); key != null; key = packs.next()) {
        load(key, packs.value());
        // The pack is the first from this sequence on, so no stray one lies before it.
        if (next == gaplessTo + 1 && packStart == next) {
          gaplessTo += pack.size();
        }
        for (; holds(next) && next <= length && bytes < maxBytes; next++) {
          records.add(pack.get((int) (next - packStart)));
          bytes += records.get(records.size() - 1).size();
        }
        if (next != packStart + pack.size() || bytes >= maxBytes) {
          break;
        }
      }
    } catch (StorageException e) {
      if (records.isEmpty()) {
        throw e;
      }
    }
    if (records.isEmpty()) {
      throw missing(sequence + 1);
    }
    return records;
  }

  /** As {@link #recordsAfter}, and it goes on to the end of an atomic group. */
  public List<ByteString> wholeGroupsAfter(long sequence, int maxBytes) {
    List<ByteString> records = recordsAfter(sequence, maxBytes);
    var place = get(sequence + records.size()).getGroup();
    for (int i = place.getIndex() + 1; i < place.getSize(); i++) {
      records.add(encoded(sequence + records.size() + 1));
    }
    return records;
  }

  /** Returns a transaction that must exist, as it is stored. */
  public ByteString encoded(long sequence) {
    if (!holds(sequence)) {
      rows.scan(
          Family.JOURNAL,
          key(sequence),
          key(Long.MAX_VALUE),
          (key, value) -> {
            load(key, value);
            return false;
          });
    }
    if (!holds(sequence)) {
      throw missing(sequence);
    }
    return pack.get((int) (sequence - packStart));
  }

  /** Returns how much it has read so far, in bytes and with something added for each seek. */
  public long work() {
    return work;
  }

  /** Returns the last sequence whose time is before a given one, or 0. */
  public long lastBefore(long micros) {
    long low = 0;
    long high = length;
    while (low < high) {
      long middle = (low + high + 1) >>> 1;
      if (Micros.of(get(middle).getTime()) < micros) {
        low = middle;
      } else {
        high = middle - 1;
      }
    }
    return low;
  }

  /** Returns the last sequence that the packs themselves have, whatever the tip says. */
  public long storedLength() {
    AtomicLong last = new AtomicLong();
    rows.scan(
        Family.JOURNAL,
        key(0),
        key(Long.MAX_VALUE),
        (key, value) -> {
          last.set(Longs.fromByteArray(key));
          return true;
        });
    return last.get();
  }

  /**
   * Returns the transactions after a sequence: at least one if there is any, and no more once past
   * the bytes.
   */
  public List<Transaction> after(long sequence, int maxBytes) {
    List<Transaction> page = new ArrayList<>();
    long bytes = 0;
    for (long next = sequence + 1; next <= length && bytes < maxBytes; next++) {
      Transaction transaction = get(next);
      page.add(transaction);
      bytes += transaction.getSerializedSize();
    }
    return page;
  }

  /**
   * Throws unless the packs hold each sequence once. Otherwise reads could differ by their order.
   */
  public void checkPacks() {
    // Only the rest need be read, and a pack with no sequence at all.
    AtomicBoolean stray = new AtomicBoolean(rows.get(Family.JOURNAL, key(0)) != null);
    rows.scan(
        Family.JOURNAL,
        key(gaplessTo + 1),
        key(-1),
        (key, value) -> {
          load(key, value);
          if (packStart == gaplessTo + 1) {
            gaplessTo += pack.size();
          } else {
            stray.set(true);
          }
          return !stray.get();
        });
    if (stray.get() || gaplessTo != length) {
      throw new StorageException(
          "the journal holds stray transactions near sequence " + (gaplessTo + 1));
    }
  }

  private static StorageException missing(long sequence) {
    return new StorageException("transaction " + sequence + " is missing from the journal");
  }

  private boolean holds(long sequence) {
    return sequence >= packStart && sequence < packStart + pack.size();
  }

  private void load(byte[] key, byte[] value) {
    work += value.length + SEEK_WORK;
    pack = Rows.parse(PackRecord.parser(), value).getTransactionsList();
    packStart = Longs.fromByteArray(key) - pack.size() + 1;
  }

  private static byte[] key(long sequence) {
    return Longs.toByteArray(sequence);
  }
}
