package io.financechain.server.store;

import com.google.protobuf.ByteString;
import io.financechain.server.store.v1.PackRecord;
import io.financechain.server.wire.Wire;
import io.financechain.v1.Transaction;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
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
  private static final int USUAL_TRANSACTION_BYTES = 300;

  private final Rows rows;
  private final long length;
  private List<ByteString> pack = List.of();
  private long packStart;

  JournalTable(Rows rows, long length) {
    this.rows = rows;
    this.length = length;
  }

  static void append(Batch batch, List<Entry> transactions) {
    Wire pack = new Wire(Math.min(FULL_PACK_BYTES, USUAL_TRANSACTION_BYTES * transactions.size()));
    int count = 0;
    for (int i = 0; i < transactions.size(); i++) {
      Entry entry = transactions.get(i);
      pack.message(PackRecord.TRANSACTIONS_FIELD_NUMBER, entry.encoded);
      count++;
      if (count == MAX_PACK_TRANSACTIONS
          || pack.size() >= FULL_PACK_BYTES
          || i == transactions.size() - 1) {
        batch.put(Family.JOURNAL, key(entry.sequence), pack.take());
        count = 0;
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

  /** Returns a transaction that must exist, as it is stored. */
  public ByteString encoded(long sequence) {
    if (!holds(sequence)) {
      rows.scan(
          Family.JOURNAL, key(sequence), key(Long.MAX_VALUE), (key, value) -> !load(key, value));
    }
    if (!holds(sequence)) {
      throw new StorageException("transaction " + sequence + " is missing from the journal");
    }
    return pack.get((int) (sequence - packStart));
  }

  /** Returns the last sequence that the packs themselves have, whatever the tip says. */
  public long storedLength() {
    AtomicLong last = new AtomicLong();
    rows.scan(
        Family.JOURNAL,
        key(0),
        key(Long.MAX_VALUE),
        (key, value) -> {
          last.set(Index.lastNumber(key));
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
  void checkPacks() {
    AtomicLong next = new AtomicLong(1);
    rows.scan(
        Family.JOURNAL,
        key(0),
        key(-1),
        (key, value) -> load(key, value) && next.compareAndSet(packStart, packStart + pack.size()));
    if (next.get() != length + 1 || (length > 0 && packStart + pack.size() != next.get())) {
      throw new StorageException(
          "the journal holds stray transactions near sequence " + next.get());
    }
  }

  private boolean holds(long sequence) {
    return sequence >= packStart && sequence < packStart + pack.size();
  }

  private boolean load(byte[] key, byte[] value) {
    pack = Rows.parse(PackRecord.parser(), value).getTransactionsList();
    packStart = Index.lastNumber(key) - pack.size() + 1;
    return true;
  }

  private static byte[] key(long sequence) {
    return ByteBuffer.allocate(Long.BYTES).putLong(sequence).array();
  }
}
