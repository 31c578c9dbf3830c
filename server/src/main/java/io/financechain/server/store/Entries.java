package io.financechain.server.store;

import static com.google.common.base.Preconditions.checkState;

import com.google.protobuf.ByteString;
import io.financechain.server.ledger.ApiLevels;
import io.financechain.server.ledger.Transaction;
import io.financechain.server.ledger.chain.Applied;
import io.financechain.server.ledger.chain.Buffer;
import io.financechain.server.store.index.Derived;
import io.financechain.server.store.v1.PackRecord;
import io.financechain.server.store.v1.TipRecord;
import io.financechain.server.wire.ProtoFields;
import io.financechain.server.wire.Records;
import java.util.Arrays;
import java.util.concurrent.BlockingDeque;
import java.util.concurrent.LinkedBlockingDeque;

/**
 * Consecutive transactions on their way into the store, with all that is derived from them. They
 * are encoded here once, in the form in which they are stored.
 */
public final class Entries {
  /** More transactions go in the next, but for the rest of an atomic group. */
  public static final int FULL_BYTES = 512 * 1024;

  /** All ledgers share these, and the last one used is still in the processor's cache. */
  private static final BlockingDeque<Entries> SPARE = new LinkedBlockingDeque<>(16);

  /** Any stretch of it from one transaction to another is a PackRecord. */
  final Buffer records = new Buffer(1024);

  final Derived derived = new Derived();
  private final ProtoFields fields = new ProtoFields(records);

  /** Where each transaction ends in the records. */
  private int[] ends = new int[16];

  private int count;
  private long firstSequence;
  private long firstTimeMicros;
  private long lastTimeMicros;
  private int rulesVersion;
  private boolean endsInsideGroup;

  private Entries() {}

  static Entries empty() {
    Entries spare = SPARE.pollFirst();
    return spare != null ? spare : new Entries();
  }

  /** Gives its buffers away. Nothing may use it, or the bytes that it gave, afterwards. */
  void recycle() {
    if (records.size() > 2 * FULL_BYTES) {
      // Only a large atomic group needs so much, and it would be kept for good.
      return;
    }
    records.clear();
    rulesVersion = 0;
    derived.clear();
    count = 0;
    SPARE.offerFirst(this);
  }

  void add(Transaction transaction, Applied applied, long fingerprint) {
    if (count == 0) {
      firstSequence = transaction.sequence();
      firstTimeMicros = transaction.timeMicros();
    } else {
      requireFollows(
          transaction.sequence(), transaction.timeMicros(), lastSequence(), lastTimeMicros);
    }
    lastTimeMicros = transaction.timeMicros();
    rulesVersion = Math.max(rulesVersion, transaction.rulesVersion());
    endsInsideGroup = transaction.isInsideGroup();
    derived.add(transaction, applied, fingerprint);
    int start = fields.beginLong(PackRecord.TRANSACTIONS_FIELD_NUMBER);
    Records.write(transaction, applied, fields);
    fields.endLong(start);
    if (count == ends.length) {
      ends = Arrays.copyOf(ends, 2 * count);
    }
    ends[count++] = records.size();
  }

  boolean isFull() {
    return records.size() >= FULL_BYTES && !endsInsideGroup;
  }

  boolean endsInsideGroup() {
    return endsInsideGroup;
  }

  public int count() {
    return count;
  }

  public long firstSequence() {
    return firstSequence;
  }

  public long lastSequence() {
    return firstSequence + count - 1;
  }

  /** Returns a transaction as the journal stores it, with no copy. */
  public ByteString record(int index) {
    // It follows a byte for its field, and its length as a varint.
    int start = start(index) + 1;
    while (records.array()[start] < 0) {
      start++;
    }
    return records.slice(start + 1, ends[index]);
  }

  /** Returns where a transaction starts in the records, or where the last one ends. */
  int start(int index) {
    return index == 0 ? 0 : ends[index - 1];
  }

  /** Moves a tip to its end, and throws unless it follows on from there. */
  void advance(TipRecord.Builder tip) {
    requireFollows(firstSequence, firstTimeMicros, tip.getSequence(), tip.getTimeMicros());
    tip.setSequence(lastSequence()).setTimeMicros(lastTimeMicros);
    // A level is named after the rules that it allows.
    tip.setApiLevel(Math.max(tip.getApiLevel(), ApiLevels.stored(rulesVersion)));
  }

  private static void requireFollows(
      long sequence, long timeMicros, long sequenceBefore, long timeBefore) {
    checkState(
        sequence == sequenceBefore + 1 && timeMicros >= timeBefore,
        "transaction %s does not follow %s",
        sequence,
        sequenceBefore);
  }
}
