package io.financechain.server.store;

import io.financechain.v1.HoldTerms;
import io.financechain.v1.Transaction;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongPredicate;

/** The open holds, by payer, by payee and by the time at which they expire. */
public final class HoldTable {
  /** The time of the next expiry when no open hold has one. */
  public static final long NEVER = Long.MAX_VALUE;

  private static final byte[] NOTHING = {};

  private final Rows rows;

  HoldTable(Rows rows) {
    this.rows = rows;
  }

  static void update(Entry entry, Transaction transaction) {
    if (!transaction.hasHold()) {
      return;
    }
    HoldTerms hold = transaction.getHold();
    byte[] value = transaction.getType() == Transaction.Type.PLACE_HOLD ? NOTHING : null;
    entry.set(Family.INDEXES, Index.OUTGOING_HOLDS.key(hold.getOrigin(), hold.getHoldId()), value);
    entry.set(
        Family.INDEXES, Index.INCOMING_HOLDS.key(hold.getDestination(), hold.getHoldId()), value);
    if (entry.expiryMicros != NEVER) {
      entry.set(Family.INDEXES, Index.DUE_HOLDS.key(entry.expiryMicros, hold.getHoldId()), value);
    }
  }

  /** Visits the ids of an account's open holds, from one on, while the visitor returns true. */
  public void scan(String accountId, boolean incoming, long fromId, LongPredicate visitor) {
    Index index = incoming ? Index.INCOMING_HOLDS : Index.OUTGOING_HOLDS;
    rows.scan(
        Family.INDEXES,
        index.key(accountId, fromId),
        index.key(accountId, Long.MAX_VALUE),
        (key, value) -> visitor.test(Index.lastNumber(key)));
  }

  /** Returns the ids of the first holds that expire between two times, both included. */
  List<Long> due(long fromMicros, long toMicros, int limit) {
    List<Long> ids = new ArrayList<>();
    rows.scan(
        Family.INDEXES,
        Index.DUE_HOLDS.key(fromMicros),
        Index.DUE_HOLDS.key(toMicros + 1),
        (key, value) -> {
          ids.add(Index.lastNumber(key));
          return ids.size() < limit;
        });
    return ids;
  }

  /** Returns the time of the next expiry after a commit, given that before it. */
  long nextExpiry(long before, List<Entry> committed) {
    long earliestTouched = NEVER;
    for (Entry entry : committed) {
      earliestTouched = Math.min(earliestTouched, entry.expiryMicros);
    }
    return earliestTouched > before || earliestTouched == NEVER
        ? before
        : firstExpiryFrom(earliestTouched);
  }

  /** Starting late saves passing over the deleted rows of all the holds that have ended. */
  long firstExpiryFrom(long micros) {
    AtomicLong first = new AtomicLong(NEVER);
    rows.scan(
        Family.INDEXES,
        Index.DUE_HOLDS.key(micros),
        Index.DUE_HOLDS.end(),
        (key, value) -> {
          first.set(ByteBuffer.wrap(key).getLong(1));
          return false;
        });
    return first.get();
  }
}
