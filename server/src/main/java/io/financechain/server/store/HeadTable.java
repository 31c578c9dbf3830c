package io.financechain.server.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.primitives.Bytes;
import io.financechain.server.ledger.Applied;
import io.financechain.server.ledger.Head;
import java.util.Arrays;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Every account as it is now. Heads are written behind, many commits at a time, so a stored one may
 * be old and {@link RecentHeads} is asked first. An account gets its row, at genesis, when it is
 * opened, so that lists find it.
 */
public final class HeadTable {
  private static final byte[] ABOVE_ALL_UTF_8 = {(byte) 0xff};

  private final Rows rows;
  private final RecentHeads recent;
  private final long sequence;

  HeadTable(Rows rows, RecentHeads recent, long sequence) {
    this.rows = rows;
    this.recent = recent;
    this.sequence = sequence;
  }

  static void addOpened(Entry entry, Applied applied) {
    for (Head before : applied.before()) {
      if (before.height() == 0) {
        entry.set(Family.HEADS, key(before.id()), PackedHead.of(before).row());
      }
    }
  }

  /**
   * RocksDB inserts keys that come in order without a search, which more than pays for the sort.
   */
  static void writeAll(Batch batch, Stream<PackedHead> heads) {
    heads
        .map(head -> Map.entry(key(head.id()), head.row()))
        .sorted(Map.Entry.comparingByKey(Arrays::compareUnsigned))
        .forEach(row -> batch.put(Family.HEADS, row.getKey(), row.getValue()));
  }

  /** Returns the account, or null if it was never opened. */
  public @Nullable Head find(String id) {
    PackedHead head = findPacked(id);
    return head == null ? null : head.unpack();
  }

  /** As {@link #find}. */
  public @Nullable PackedHead findPacked(String id) {
    PackedHead head = recent.find(id, sequence);
    if (head != null) {
      return head;
    }
    byte[] row = rows.get(Family.HEADS, key(id));
    return row == null ? null : PackedHead.ofRow(id, row);
  }

  boolean isListed(String id) {
    return rows.get(Family.HEADS, key(id)) != null;
  }

  /** Visits the accounts with a prefix, from an id on, while the visitor returns true. */
  public void scan(String prefix, String fromId, Predicate<Head> visitor) {
    rows.scan(
        Family.HEADS,
        key(fromId.startsWith(prefix) ? fromId : prefix),
        Bytes.concat(key(prefix), ABOVE_ALL_UTF_8),
        (key, value) -> {
          String id = new String(key, UTF_8);
          PackedHead head = recent.find(id, sequence);
          return visitor.test((head != null ? head : PackedHead.ofRow(id, value)).unpack());
        });
  }

  private static byte[] key(String id) {
    return id.getBytes(UTF_8);
  }
}
