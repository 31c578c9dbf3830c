package io.financechain.server.store;

import com.google.protobuf.ByteString;
import com.google.protobuf.UnsafeByteOperations;
import io.financechain.format.Micros;
import io.financechain.server.ledger.Applied;
import io.financechain.server.ledger.Key;
import io.financechain.server.ledger.Totals;
import io.financechain.server.wire.Encoded;
import io.financechain.v1.HoldTerms;
import io.financechain.v1.Transaction;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * All that one transaction adds to the store. It is made in the accounts' turn, while the
 * transaction is still in the processor's cache, and leaves the one committer little but copying.
 */
public final class Entry {
  final long sequence;
  final long timeMicros;
  final byte[] encoded;
  final ByteString leafHash;

  /** Its idempotency key as the table has it, if it has one. */
  final byte @Nullable [] key;

  final PackedHead[] heads;
  final List<Totals> totals;

  /** When the hold that it places or ends is due, or {@link HoldTable#NEVER}. */
  final long expiryMicros;

  /** Most transactions have none. */
  private List<Row> rows = List.of();

  /** A row to write, or to delete if it has no value. */
  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  private record Row(Family family, byte[] key, byte @Nullable [] value) {}

  /** Throws {@link IllegalStateException} if the transaction loses or invents money. */
  public Entry(Applied applied) {
    Transaction transaction = applied.transaction();
    this.sequence = transaction.getSequence();
    this.timeMicros = Micros.of(transaction.getTime());
    this.encoded = Encoded.transaction(transaction);
    this.leafHash = applied.leafHash();
    Key used = Key.of(transaction);
    this.key = used == null ? null : KeyTable.key(used);
    this.heads = new PackedHead[applied.after().size()];
    Arrays.setAll(heads, i -> PackedHead.of(applied.after().get(i)));
    this.totals = Totals.changesBy(applied);
    HoldTerms hold = transaction.getHold();
    this.expiryMicros = hold.hasExpiresAt() ? Micros.of(hold.getExpiresAt()) : HoldTable.NEVER;
    HeadTable.addOpened(this, applied);
    AnchorTable.add(this, applied);
    SequelTable.add(this, transaction);
    HoldTable.update(this, transaction);
  }

  public long sequence() {
    return sequence;
  }

  /** Returns the transaction as the journal stores it. */
  public ByteString encoded() {
    return UnsafeByteOperations.unsafeWrap(encoded);
  }

  /** Returns an account afterwards, by the place of its block in the transaction. */
  public PackedHead head(int index) {
    return heads[index];
  }

  /** Adds a row to write, or to delete if the value is null. */
  void set(Family family, byte[] key, byte @Nullable [] value) {
    if (rows.isEmpty()) {
      rows = new ArrayList<>(2);
    }
    rows.add(new Row(family, key, value));
  }

  void writeRows(Batch batch) {
    for (Row row : rows) {
      if (row.value() == null) {
        batch.delete(row.family(), row.key());
      } else {
        batch.put(row.family(), row.key(), row.value());
      }
    }
  }
}
