package io.financechain.server.store.index;

import io.financechain.server.ledger.Hold;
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

  static void add(Hold hold, boolean placed, RowChanges rows) {
    byte kind = placed ? RowChanges.PUT : RowChanges.DELETE;
    rows.add(kind, Table.OUTGOING_HOLDS.key(hold.origin(), hold.id()));
    rows.add(kind, Table.INCOMING_HOLDS.key(hold.destination(), hold.id()));
    if (hold.expiresAtMicros() != Hold.NEVER) {
      rows.add(kind, Table.DUE_HOLDS.key(hold.expiresAtMicros(), hold.id()));
    }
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
