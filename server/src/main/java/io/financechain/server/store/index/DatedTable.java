package io.financechain.server.store.index;

import com.google.common.collect.Lists;
import io.financechain.server.ledger.Transaction;
import io.financechain.server.ledger.chain.Applied;
import io.financechain.server.ledger.chain.Buffer;
import io.financechain.server.ledger.chain.Head;
import io.financechain.server.store.database.StorageException;
import java.math.BigInteger;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/**
 * What the blocks with an effective date of their own added to each account. It sums those of any
 * stretch of a chain up to any date, with a few dozen reads among a million.
 *
 * <ul>
 *   <li>At level 0, a row has the dated ones of 256 consecutive blocks, in their order.
 *   <li>When a chain completes 4,096 blocks, and again 65,536, their entries are sorted by date and
 *       cut into pages. A first row has each page's last date and its sum, so a sum needs that row
 *       and one page.
 * </ul>
 *
 * <p>A stretch with no dated block has no row.
 */
public final class DatedTable {
  /** How many blocks a stretch of each level has. */
  private static final long[] BLOCKS = {1 << 8, 1 << 12, 1 << 16};

  private static final int PAGE_ENTRIES = 256;
  private static final int PAGE_BITS = 9;
  private static final int LEVEL_SHIFT = 60;

  private final IndexRows rows;

  /** A chain has completed a stretch above level 0. */
  record Milestone(String accountId, long height) {}

  /**
   * An amount in minor units under a date.
   *
   * @param place that of its block in a stretch of level 0; of no meaning at the other levels
   */
  private record Entry(int place, long dateMicros, BigInteger amount) {
    void put(Buffer out) {
      byte[] digits = amount.toByteArray();
      out.putByte(place);
      out.putLong(dateMicros);
      out.putByte(digits.length);
      out.put(digits, 0, digits.length);
    }
  }

  DatedTable(IndexRows rows) {
    this.rows = rows;
  }

  static void add(
      Transaction transaction, Applied applied, RowChanges rows, List<Milestone> milestones) {
    for (int i = 0; i < applied.blockCount(); i++) {
      Head head = applied.block(i).head();
      if (transaction.write().isDated()) {
        long before = head.height() - 1;
        Entry entry =
            new Entry(
                (int) (before % BLOCKS[0]), transaction.effectiveMicros(), applied.block(i).gain());
        put(RowChanges.APPEND, key(head.id(), 0, before, 0), List.of(entry), rows);
      }
      if ((head.height() & (BLOCKS[1] - 1)) == 0) {
        milestones.add(new Milestone(head.id(), head.height()));
      }
    }
  }

  /** Adds the rows of the stretches that end at a milestone. */
  void sort(Milestone reached, RowChanges changes) {
    String id = reached.accountId();
    for (int level = 1; level < BLOCKS.length && reached.height() % BLOCKS[level] == 0; level++) {
      long start = reached.height() - BLOCKS[level];
      List<Entry> entries = new ArrayList<>();
      for (long part = start; part < reached.height(); part += BLOCKS[0]) {
        entries.addAll(read(key(id, 0, part, 0)));
      }
      entries.sort(Comparator.comparingLong(Entry::dateMicros));
      List<Entry> pages = new ArrayList<>();
      for (List<Entry> page : Lists.partition(entries, PAGE_ENTRIES)) {
        long last = page.get(page.size() - 1).dateMicros();
        pages.add(new Entry(0, last, sum(page, last)));
        put(RowChanges.PUT, key(id, level, start, pages.size()), page, changes);
      }
      if (!pages.isEmpty()) {
        put(RowChanges.PUT, key(id, level, start, 0), pages, changes);
      }
    }
  }

  /**
   * Returns the minor units that an account got, by the dated blocks above one height and up to
   * another, under dates up to and including a given one.
   */
  public BigInteger sum(String accountId, long above, long upTo, long dateMicros) {
    BigInteger sum = BigInteger.ZERO;
    long start = above;
    while (start < upTo) {
      int level = BLOCKS.length - 1;
      while (level > 0 && (start % BLOCKS[level] != 0 || start + BLOCKS[level] > upTo)) {
        level--;
      }
      long end = Math.min(upTo, start - start % BLOCKS[level] + BLOCKS[level]);
      sum =
          sum.add(
              level == 0
                  ? sumOfBlocks(accountId, start, end, dateMicros)
                  : sumOfStretch(accountId, level, start, dateMicros));
      start = end;
    }
    return sum;
  }

  private BigInteger sumOfBlocks(String id, long above, long upTo, long dateMicros) {
    long first = above % BLOCKS[0];
    List<Entry> entries = read(key(id, 0, above, 0));
    entries.removeIf(entry -> entry.place() < first || entry.place() >= first + upTo - above);
    return sum(entries, dateMicros);
  }

  private BigInteger sumOfStretch(String id, int level, long start, long dateMicros) {
    List<Entry> pages = read(key(id, level, start, 0));
    int whole = 0;
    while (whole < pages.size() && pages.get(whole).dateMicros() <= dateMicros) {
      whole++;
    }
    BigInteger sum = sum(pages, dateMicros);
    return whole == pages.size()
        ? sum
        : sum.add(sum(read(key(id, level, start, whole + 1)), dateMicros));
  }

  private static BigInteger sum(List<Entry> entries, long dateMicros) {
    BigInteger sum = BigInteger.ZERO;
    for (Entry entry : entries) {
      sum = entry.dateMicros() <= dateMicros ? sum.add(entry.amount()) : sum;
    }
    return sum;
  }

  private List<Entry> read(byte[] key) {
    byte[] row = rows.get(key);
    List<Entry> entries = new ArrayList<>(row == null ? 0 : PAGE_ENTRIES);
    try {
      for (ByteBuffer in = row == null ? null : ByteBuffer.wrap(row);
          in != null && in.hasRemaining(); ) {
        int place = in.get() & 0xff;
        long date = in.getLong();
        byte[] digits = new byte[in.get() & 0xff];
        in.get(digits);
        entries.add(new Entry(place, date, new BigInteger(digits)));
      }
    } catch (BufferUnderflowException | NumberFormatException e) {
      throw new StorageException(Table.DATED.describe(key) + " is damaged", e);
    }
    return entries;
  }

  private static void put(byte kind, byte[] key, List<Entry> entries, RowChanges rows) {
    rows.begin(kind, Table.DATED);
    rows.out.put(key, 1, key.length - 1);
    rows.endKey();
    entries.forEach(entry -> entry.put(rows.out));
    rows.end();
  }

  /** Returns the key of a page of the stretch that has the block above a height. */
  private static byte[] key(String id, int level, long height, int page) {
    return Table.DATED.key(
        id, (long) level << LEVEL_SHIFT | (height / BLOCKS[level]) << PAGE_BITS | page);
  }
}
