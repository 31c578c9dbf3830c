package io.financechain.server.store;

import io.financechain.server.ledger.Subject;
import io.financechain.v1.Transaction;
import java.nio.ByteBuffer;

/** Links a hold to the transaction that ended it, and any other to the one that reversed it. */
public final class SequelTable {
  private final Rows rows;

  SequelTable(Rows rows) {
    this.rows = rows;
  }

  static void add(Entry entry, Transaction transaction) {
    long subject = Subject.sequenceOf(transaction);
    if (subject != 0) {
      byte[] value = ByteBuffer.allocate(Long.BYTES).putLong(transaction.getSequence()).array();
      entry.set(Family.INDEXES, Index.SEQUELS.key(subject), value);
    }
  }

  /** Returns the sequence of the transaction that ended or reversed this one, or 0. */
  public long of(long sequence) {
    byte[] value = rows.get(Family.INDEXES, Index.SEQUELS.key(sequence));
    return value == null ? 0 : Index.lastNumber(value);
  }
}
