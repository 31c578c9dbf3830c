package io.financechain.server.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.financechain.server.ledger.Totals;
import io.financechain.server.store.v1.TotalsRecord;
import java.math.BigDecimal;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The totals of each asset that is defined or in use. An asset's first row fixes its scale. */
public final class TotalsTable {
  private final Rows rows;

  TotalsTable(Rows rows) {
    this.rows = rows;
  }

  /** Adds to the totals as this table has them. */
  void add(Batch batch, List<Entry> transactions) {
    Map<String, Totals> changes = new HashMap<>();
    for (Entry entry : transactions) {
      for (Totals change : entry.totals) {
        changes.merge(change.asset(), change, Totals::plus);
      }
    }
    changes.values().forEach(change -> add(batch, change));
  }

  private void add(Batch batch, Totals change) {
    Totals before = find(change.asset());
    Totals after = before == null ? change : before.plus(change);
    TotalsRecord record =
        TotalsRecord.newBuilder()
            .setIn(after.in().toPlainString())
            .setOut(after.out().toPlainString())
            .setBalances(after.balances().toPlainString())
            .build();
    batch.put(Family.INDEXES, Index.TOTALS.key(after.asset()), record.toByteArray());
  }

  @Nullable Totals find(String asset) {
    byte[] value = rows.get(Family.INDEXES, Index.TOTALS.key(asset));
    return value == null ? null : totals(asset, value);
  }

  /** Visits the assets from a code on, while the visitor returns true. */
  public void scan(String fromCode, Predicate<Totals> visitor) {
    rows.scan(
        Family.INDEXES,
        Index.TOTALS.key(fromCode),
        Index.TOTALS.end(),
        (key, value) -> visitor.test(totals(new String(key, 1, key.length - 2, UTF_8), value)));
  }

  static Totals totals(String asset, byte[] value) {
    TotalsRecord record = Rows.parse(TotalsRecord.parser(), value);
    try {
      return new Totals(
          asset,
          new BigDecimal(record.getIn()),
          new BigDecimal(record.getOut()),
          new BigDecimal(record.getBalances()));
    } catch (NumberFormatException e) {
      throw new StorageException("the stored totals of " + asset + " are damaged", e);
    }
  }
}
