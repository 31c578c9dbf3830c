package io.financechain.server.store.index;

import com.google.common.primitives.Longs;
import io.financechain.server.ledger.Transaction;

/**
 * Links a transaction to the latest one that acted on it: on its hold, or to give its legs back.
 */
public final class SequelTable {
  private final IndexRows rows;

  SequelTable(IndexRows rows) {
    this.rows = rows;
  }

  static void add(Transaction transaction, RowChanges rows) {
    long subject = transaction.write().request().subject();
    if (subject != 0) {
      rows.add(
          RowChanges.PUT, Table.SEQUELS.key(subject), Longs.toByteArray(transaction.sequence()));
    }
  }

  /** Returns the sequence of the latest transaction that acted on this one, or 0. */
  public long of(long sequence) {
    byte[] value = rows.get(Table.SEQUELS.key(sequence));
    return value == null ? 0 : Table.lastNumber(value);
  }
}
