package io.financechain.server.store.index;

import io.financechain.server.ledger.Totals;
import io.financechain.server.store.database.Rows;
import io.financechain.server.store.database.StorageException;
import io.financechain.server.store.v1.TotalsRecord;
import java.math.BigDecimal;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The totals of each asset that is defined or in use. An asset's first row fixes its scale. */
public final class TotalsTable {
  private final IndexRows rows;

  TotalsTable(IndexRows rows) {
    this.rows = rows;
  }

  /** Adds to the totals as this table has them. */
  void add(Totals change, RowChanges changes) {
    Totals before = find(change.asset());
    Totals after = before == null ? change : before.plus(change);
    TotalsRecord record =
        TotalsRecord.newBuilder()
            .setIn(after.in().toPlainString())
            .setOut(after.out().toPlainString())
            .setBalances(after.balances().toPlainString())
            .build();
    changes.add(RowChanges.PUT, Table.TOTALS.key(after.asset()), record.toByteArray());
  }

  /** Returns those of an asset, or null if it is neither defined nor in use. */
  public @Nullable Totals find(String asset) {
    byte[] value = rows.get(Table.TOTALS.key(asset));
    return value == null ? null : totals(asset, value);
  }

  /** Visits the assets from a code on, while the visitor returns true. */
  public void scan(String fromCode, Predicate<Totals> visitor) {
    rows.scan(
        Table.TOTALS.key(fromCode),
        Table.TOTALS.end(),
        (key, value) -> visitor.test(totals(Table.name(key), value)));
  }

  private static Totals totals(String asset, byte[] value) {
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
