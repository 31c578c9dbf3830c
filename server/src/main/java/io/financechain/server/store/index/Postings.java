package io.financechain.server.store.index;

import io.financechain.server.ledger.chain.Buffer;
import io.financechain.server.store.database.Rows;
import io.financechain.server.store.database.StorageException;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The transactions that may have one term, in the journal's order or against it. They are only
 * candidates, as the index knows a term by its fingerprint. It is for one thread.
 *
 * <p>A row is a fingerprint and a stretch of 4,096 sequences, and holds two bytes for each of those
 * that has the term. So a rare term and a common one are both a single read away.
 */
public final class Postings implements AutoCloseable {
  private static final int STRETCH_BITS = 12;
  private static final int PLACE_MASK = (1 << STRETCH_BITS) - 1;
  private static final int PREFIX_BYTES = 1 + Long.BYTES;
  private static final long NONE = -1;

  private final IndexRows rows;
  private final long fingerprint;
  private final long lastStretch;
  private final int step;
  private final Rows.@Nullable Cursor disk;

  /** The first stretch that the tails can have added to. */
  private final long firstUnstored;

  private long stretch = NONE;
  private int[] places = {};
  private long rowsRead;

  Postings(IndexRows rows, long fingerprint, long length, boolean isFalling) {
    this.rows = rows;
    this.fingerprint = fingerprint;
    this.lastStretch = length >> STRETCH_BITS;
    this.firstUnstored = rows.storedSequence() >> STRETCH_BITS;
    this.step = isFalling ? -1 : 1;
    this.disk = rows.storedCursor(key(0), key(Long.MAX_VALUE));
  }

  static void add(long fingerprint, long sequence, RowChanges rows) {
    rows.begin(RowChanges.APPEND, Table.TERMS);
    rows.out.putLong(fingerprint);
    rows.out.putLong(sequence >> STRETCH_BITS);
    rows.endKey();
    rows.out.setShort(rows.out.skip(Short.BYTES), (int) sequence & PLACE_MASK);
    rows.end();
  }

  /**
   * Returns the first candidate from a sequence on, or 0. No call may ask for one that comes before
   * the last answer.
   */
  public long from(long sequence) {
    long wanted = sequence >> STRETCH_BITS;
    if (wanted != stretch && !load(wanted)) {
      return 0;
    }
    if (wanted == stretch) {
      int found = Arrays.binarySearch(places, (int) sequence & PLACE_MASK);
      int index = found >= 0 ? found : step > 0 ? -found - 1 : -found - 2;
      if (index >= 0 && index < places.length) {
        return stretch << STRETCH_BITS | places[index];
      }
      if (!load(wanted + step)) {
        return 0;
      }
    }
    return stretch << STRETCH_BITS | places[step > 0 ? 0 : places.length - 1];
  }

  public long rowsRead() {
    return rowsRead;
  }

  @Override
  public void close() {
    if (disk != null) {
      disk.close();
    }
  }

  /**
   * Loads the first stretch from one on that has a row, if any has. The tails have few stretches,
   * and to ask for each of them spares sorting their keys.
   */
  private boolean load(long from) {
    if (from < 0) {
      return false;
    }
    rowsRead++;
    long stored = storedFrom(from);
    long next = step > 0 ? Math.max(from, firstUnstored) : from;
    for (; isUnstored(next) && (stored == NONE || step * next < step * stored); next += step) {
      if (take(next, rows.get(key(next), null))) {
        return true;
      }
    }
    return disk != null && stored != NONE && take(stored, rows.get(key(stored), disk.value()));
  }

  private boolean isUnstored(long number) {
    return number >= firstUnstored && number <= lastStretch;
  }

  /** Moves the cursor to the first stretch on disk from one on, and returns that. */
  private long storedFrom(long from) {
    byte[] wanted = key(from);
    byte[] found = disk == null ? null : step > 0 ? disk.ceiling(wanted) : disk.floor(wanted);
    return found != null
            && found.length == wanted.length
            && Arrays.equals(found, 0, PREFIX_BYTES, wanted, 0, PREFIX_BYTES)
        ? Table.lastNumber(found)
        : NONE;
  }

  private boolean take(long number, byte @Nullable [] row) {
    if (row == null) {
      return false;
    }
    if (row.length == 0 || row.length % Short.BYTES != 0) {
      throw new StorageException(Table.TERMS.describe(key(number)) + " is damaged");
    }
    stretch = number;
    places = new int[row.length / Short.BYTES];
    Arrays.setAll(places, i -> Buffer.shortAt(row, Short.BYTES * i));
    return true;
  }

  private byte[] key(long number) {
    return Table.TERMS.key(fingerprint, number);
  }
}
