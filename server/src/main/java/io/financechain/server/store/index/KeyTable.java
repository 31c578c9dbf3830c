package io.financechain.server.store.index;

import com.google.protobuf.ByteString;
import io.financechain.server.ledger.chain.Buffer;
import io.financechain.server.store.database.StorageException;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.LongConsumer;
import java.util.function.LongPredicate;
import org.jspecify.annotations.Nullable;

/**
 * Leads from the fingerprint of an idempotency key to the transactions that may have been made
 * under it.
 *
 * <p>A row for each key would cost more than all else that a transfer writes. So a row is a bucket:
 * fingerprints that share their first bits, each with its sequence. Few buckets are cheap to write
 * and small ones are cheap to read, so there are two levels.
 *
 * <ul>
 *   <li>A new key goes to one of 256 <em>recent</em> buckets. Every 4,096 transactions the next of
 *       these is emptied into the level below, so each holds a round of about a million
 *       transactions.
 *   <li>The <em>settled</em> buckets are divided into eras, by when they were filled. Each era
 *       reaches 16 times as far as the one before and has 16 times as many buckets.
 * </ul>
 *
 * <p>So no bucket has much more than four thousand entries, and a lookup among a billion keys reads
 * four. All of this follows from the sequences alone, and a replay makes the very same rows.
 */
public final class KeyTable {
  private static final int RECENT_BUCKET_BITS = 8;
  private static final int RECENT_BUCKETS = 1 << RECENT_BUCKET_BITS;

  /** The transactions from one emptying to the next. */
  private static final int STEP = 4096;

  /** Only fingerprints that are forced to collide fill a change. */
  private static final int MAX_ENTRIES_A_CHANGE = 1024;

  private static final int FIRST_ERA_BITS = 22;
  private static final int FIRST_BUCKET_BITS = 12;
  private static final int BITS_AN_ERA = 4;
  private static final int ENTRY_BYTES = 2 * Long.BYTES;
  private static final int SCAN_BYTES = 4 << 20;

  private final IndexRows rows;

  KeyTable(IndexRows rows) {
    this.rows = rows;
  }

  static void add(long fingerprint, long sequence, RowChanges rows) {
    rows.begin(RowChanges.APPEND, Table.RECENT_KEYS);
    rows.out.putLong(recentBucket(fingerprint, sequence));
    rows.endKey();
    rows.out.putLong(fingerprint);
    rows.out.putLong(sequence);
    rows.end();
  }

  /** Returns whether {@link #settle} has anything to do. */
  static boolean isDueToSettle(long from, long to) {
    return from / STEP < to / STEP;
  }

  /** Empties the recent buckets whose turn came after one sequence and up to another. */
  void settle(long from, long to, RowChanges changes) {
    for (long step = from / STEP + 1; step <= to / STEP; step++) {
      byte[] recent = Table.RECENT_KEYS.key(step);
      byte[] entries = entries(rows.get(recent));
      if (entries.length > 0) {
        changes.add(RowChanges.DELETE, recent);
        addSettled(entries, era(step * STEP), changes);
      }
    }
  }

  /**
   * Returns the first sequence under a fingerprint that passes a test, or 0. The latest are tried
   * first, as most retries come soon.
   *
   * @param latest the journal's last sequence
   */
  public long find(long fingerprint, long latest, LongPredicate test) {
    long found =
        find(Table.RECENT_KEYS.key(recentBucket(fingerprint, latest + 1)), fingerprint, test);
    for (int era = era(latest); found == 0 && era >= 0; era--) {
      found = find(Table.SETTLED_KEYS.key(settledBucket(fingerprint, era)), fingerprint, test);
    }
    return found;
  }

  /**
   * Passes on a bounded number of fingerprints. The recent ones come first, so that a pass over
   * several views misses none that settle meanwhile.
   *
   * @param from empty, or what the call before returned
   * @return where to go on, or null at the end
   */
  public @Nullable ByteString someFingerprints(ByteString from, LongConsumer sink) {
    byte[] start = from.isEmpty() ? Table.RECENT_KEYS.key() : from.toByteArray();
    Table table = Table.of(start);
    AtomicReference<@Nullable ByteString> next =
        new AtomicReference<>(
            table == Table.RECENT_KEYS ? ByteString.copyFrom(Table.SETTLED_KEYS.key()) : null);
    AtomicLong work = new AtomicLong();
    rows.scan(
        start,
        table.end(),
        (key, value) -> {
          if (work.getAndAdd(value.length) > SCAN_BYTES) {
            next.set(ByteString.copyFrom(key));
            return false;
          }
          byte[] entries = entries(value);
          for (int at = 0; at < entries.length; at += ENTRY_BYTES) {
            sink.accept(Buffer.longAt(entries, at));
          }
          return true;
        });
    return next.get();
  }

  private long find(byte[] bucket, long fingerprint, LongPredicate test) {
    byte[] entries = entries(rows.get(bucket));
    for (int at = entries.length - ENTRY_BYTES; at >= 0; at -= ENTRY_BYTES) {
      if (Buffer.longAt(entries, at) == fingerprint
          && test.test(Buffer.longAt(entries, at + Long.BYTES))) {
        return Buffer.longAt(entries, at + Long.BYTES);
      }
    }
    return 0;
  }

  /** Makes one change for each settled bucket that gets entries, which keep their order. */
  private static void addSettled(byte[] entries, int era, RowChanges changes) {
    int count = entries.length / ENTRY_BYTES;
    int placeBits = Integer.SIZE - Integer.numberOfLeadingZeros(count);
    long[] order = new long[count];
    Arrays.setAll(
        order, i -> settledBucket(Buffer.longAt(entries, i * ENTRY_BYTES), era) << placeBits | i);
    Arrays.sort(order);
    int next = 0;
    while (next < count) {
      long bucket = order[next] >>> placeBits;
      changes.begin(RowChanges.APPEND, Table.SETTLED_KEYS);
      changes.out.putLong(bucket);
      changes.endKey();
      int end = Math.min(count, next + MAX_ENTRIES_A_CHANGE);
      for (; next < end && order[next] >>> placeBits == bucket; next++) {
        int place = (int) (order[next] - (bucket << placeBits));
        changes.out.put(entries, place * ENTRY_BYTES, ENTRY_BYTES);
      }
      changes.end();
    }
  }

  private static byte[] entries(byte @Nullable [] row) {
    if (row != null && row.length % ENTRY_BYTES != 0) {
      throw new StorageException("the index of idempotency keys is damaged");
    }
    return row == null ? new byte[0] : row;
  }

  /** A recent bucket is named after the step that empties it, the first of its own from then on. */
  private static long recentBucket(long fingerprint, long sequence) {
    long step = (sequence + STEP - 1) / STEP;
    return step
        + (((fingerprint >>> (Long.SIZE - RECENT_BUCKET_BITS)) - step) & (RECENT_BUCKETS - 1));
  }

  private static int era(long sequence) {
    int bits = Long.SIZE - Long.numberOfLeadingZeros(sequence);
    return Math.max(0, bits - FIRST_ERA_BITS + BITS_AN_ERA - 1) / BITS_AN_ERA;
  }

  /** Returns a one and then the first bits of the fingerprint, so the buckets of eras differ. */
  private static long settledBucket(long fingerprint, int era) {
    int bits = FIRST_BUCKET_BITS + BITS_AN_ERA * era;
    return 1L << bits | fingerprint >>> (Long.SIZE - bits);
  }
}
