package io.financechain.server.store.index;

import io.financechain.server.ledger.Transaction;
import io.financechain.server.ledger.chain.Applied;
import io.financechain.server.ledger.chain.Head;
import io.financechain.server.refusal.Refusal;
import io.financechain.server.store.database.StorageException;
import java.nio.ByteBuffer;

/**
 * A sparse index of each chain. Every block names the account's transaction before, so from the
 * next anchor or the head any block is fewer than {@link #SPACING} steps back.
 */
public final class AnchorTable {
  public static final int SPACING = 64;

  private final IndexRows rows;

  /** Where a block whose height is a multiple of {@link #SPACING} lies in the journal. */
  public record Anchor(long sequence, long timeMicros) {}

  AnchorTable(IndexRows rows) {
    this.rows = rows;
  }

  static void add(Transaction transaction, Applied applied, RowChanges rows) {
    for (int i = 0; i < applied.blockCount(); i++) {
      Head head = applied.block(i).head();
      if (head.height() % SPACING == 0) {
        ByteBuffer value =
            ByteBuffer.allocate(2 * Long.BYTES)
                .putLong(transaction.sequence())
                .putLong(transaction.timeMicros());
        rows.add(RowChanges.PUT, Table.ANCHORS.key(head.id(), head.height()), value.array());
      }
    }
  }

  public Anchor get(String accountId, long height) {
    byte[] value = rows.get(Table.ANCHORS.key(accountId, height));
    if (value == null) {
      throw new StorageException(
          "the index lacks block " + height + " of account " + Refusal.quote(accountId));
    }
    ByteBuffer fields = ByteBuffer.wrap(value);
    return new Anchor(fields.getLong(), fields.getLong());
  }
}
