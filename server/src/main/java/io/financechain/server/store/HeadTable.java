package io.financechain.server.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.primitives.Bytes;
import io.financechain.server.ledger.Amounts;
import io.financechain.server.ledger.Applied;
import io.financechain.server.ledger.Head;
import io.financechain.server.ledger.Settings;
import io.financechain.server.store.v1.HeadRecord;
import io.financechain.v1.AccountSettings;
import java.math.BigDecimal;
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

  static void addOpened(Batch batch, Applied applied) {
    for (Head before : applied.before()) {
      if (before.height() == 0) {
        batch.put(Family.HEADS, key(before.id()), value(before));
      }
    }
  }

  /**
   * RocksDB inserts keys that come in order without a search, which more than pays for the sort.
   */
  static void writeAll(Batch batch, Stream<Head> heads) {
    heads
        .map(head -> Map.entry(key(head.id()), value(head)))
        .sorted(Map.Entry.comparingByKey(Arrays::compareUnsigned))
        .forEach(row -> batch.put(Family.HEADS, row.getKey(), row.getValue()));
  }

  private static byte[] value(Head head) {
    HeadRecord.Builder record =
        HeadRecord.newBuilder()
            .setAsset(head.asset())
            .setSalt(head.salt())
            .setBalance(Amounts.print(head.balance()))
            .setHeld(Amounts.print(head.held()))
            .setOpenHolds(head.openHolds())
            .setHeight(head.height())
            .setSequence(head.sequence())
            .setHash(head.hash());
    if (!head.settings().equals(Settings.defaults(head.scale()))) {
      record.setSettings(head.settings().toMessage().build().toByteString());
    }
    return record.build().toByteArray();
  }

  /** Returns the account, or null if it was never opened. */
  public @Nullable Head find(String id) {
    Head head = recent.find(id, sequence);
    if (head != null) {
      return head;
    }
    byte[] value = rows.get(Family.HEADS, key(id));
    return value == null ? null : head(id, value);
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
          Head head = recent.find(id, sequence);
          return visitor.test(head != null ? head : head(id, value));
        });
  }

  private static Head head(String id, byte[] value) {
    HeadRecord record = Rows.parse(HeadRecord.parser(), value);
    BigDecimal balance = new BigDecimal(record.getBalance());
    Settings settings =
        record.getSettings().isEmpty()
            ? Settings.defaults(balance.scale())
            : Settings.of(Rows.parse(AccountSettings.parser(), record.getSettings()));
    return new Head(
        id,
        record.getAsset(),
        record.getSalt(),
        settings,
        balance,
        new BigDecimal(record.getHeld()),
        record.getOpenHolds(),
        record.getHeight(),
        record.getSequence(),
        record.getHash());
  }

  private static byte[] key(String id) {
    return id.getBytes(UTF_8);
  }
}
