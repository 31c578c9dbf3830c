package io.financechain.server.store.index;

import static java.util.Objects.requireNonNull;

import io.financechain.server.ledger.Hold;
import io.financechain.server.ledger.Transaction;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongPredicate;

/** The open holds, by payer, by payee and by the time at which they expire. */
public final class HoldTable {
  private final IndexRows rows;

  HoldTable(IndexRows rows) {
    this.rows = rows;
  }

  /** Takes a transaction that has a hold, and returns the earliest expiry that it adds or drops. */
  static long add(Transaction transaction, RowChanges rows) {
    Hold before = transaction.holdBefore();
    Hold after = transaction.holdAfter();
    Hold hold = requireNonNull(transaction.change().hold());
    if (before == null || after == null) {
      byte kind = before == null ? RowChanges.PUT : RowChanges.DELETE;
      rows.add(kind, Table.OUTGOING_HOLDS.key(hold.origin(), hold.id()));
      if (!hold.isExternal()) {
        rows.add(kind, Table.INCOMING_HOLDS.key(hold.destination(), hold.id()));
      }
    }
    long wasDue = before == null ? Hold.NEVER : before.expiresAtMicros();
    long isDue = after == null ? Hold.NEVER : after.expiresAtMicros();
    if (wasDue != isDue && wasDue != Hold.NEVER) {
      rows.add(RowChanges.DELETE, Table.DUE_HOLDS.key(wasDue, hold.id()));
    }
    if (wasDue != isDue && isDue != Hold.NEVER) {
      rows.add(RowChanges.PUT, Table.DUE_HOLDS.key(isDue, hold.id()));
    }
    return Math.min(wasDue, isDue);
  }

  /** Visits the ids of an account's open holds, from one on, while the visitor returns true. */
  public void scan(String accountId, boolean incoming, long fromId, LongPredicate visitor) {
    Table index = incoming ? Table.INCOMING_HOLDS : Table.OUTGOING_HOLDS;
    rows.scan(
        index.key(accountId, fromId),
        index.key(accountId, Long.MAX_VALUE),
        (key, value) -> visitor.test(Table.lastNumber(key)));
  }

  /** Returns the ids of the first holds that expire between two times, both included. */
  public List<Long> due(long fromMicros, long toMicros, int limit) {
    List<Long> ids = new ArrayList<>();
    rows.scan(
        Table.DUE_HOLDS.key(fromMicros),
        Table.DUE_HOLDS.key(toMicros + 1),
        (key, value) -> {
          ids.add(Table.lastNumber(key));
          return ids.size() < limit;
        });
    return ids;
  }

  /** Starting late saves passing over the deleted rows of all the holds that have ended. */
  long firstExpiryFrom(long micros) {
    AtomicLong first = new AtomicLong(Hold.NEVER);
    rows.scan(
        Table.DUE_HOLDS.key(micros),
        Table.DUE_HOLDS.end(),
        (key, value) -> {
          first.set(ByteBuffer.wrap(key).getLong(1));
          return false;
        });
    return first.get();
  }
}
