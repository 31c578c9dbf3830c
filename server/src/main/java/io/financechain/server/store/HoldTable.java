package io.financechain.server.store;

import io.financechain.format.Micros;
import io.financechain.server.ledger.Applied;
import io.financechain.v1.HoldTerms;
import io.financechain.v1.Transaction;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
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

  static void update(Batch batch, Transaction transaction) {
    if (!transaction.hasHold()) {
      return;
    }
    HoldTerms hold = transaction.getHold();
    Consumer<byte[]> change =
        transaction.getType() == Transaction.Type.PLACE_HOLD
            ? key -> batch.put(Family.INDEXES, key, NOTHING)
            : key -> batch.delete(Family.INDEXES, key);
    change.accept(Index.OUTGOING_HOLDS.key(hold.getOrigin(), hold.getHoldId()));
    change.accept(Index.INCOMING_HOLDS.key(hold.getDestination(), hold.getHoldId()));
    if (hold.hasExpiresAt()) {
      change.accept(Index.DUE_HOLDS.key(Micros.of(hold.getExpiresAt()), hold.getHoldId()));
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
  long nextExpiry(long before, List<Applied> committed) {
    long earliestTouched = NEVER;
    for (Applied applied : committed) {
      HoldTerms hold = applied.transaction().getHold();
      if (hold.hasExpiresAt()) {
        earliestTouched = Math.min(earliestTouched, Micros.of(hold.getExpiresAt()));
      }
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
