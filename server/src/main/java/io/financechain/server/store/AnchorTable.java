package io.financechain.server.store;

import io.financechain.server.ledger.Applied;
import io.financechain.server.ledger.Head;
import io.financechain.server.refusal.Refusal;
import java.nio.ByteBuffer;

/**
 * A sparse index of each chain. Every block names the account's transaction before, so from the
 * next anchor or the head any block is fewer than {@link #SPACING} steps back.
 */
public final class AnchorTable {
  public static final int SPACING = 64;

  private final Rows rows;

  /** Where a block whose height is a multiple of {@link #SPACING} lies in the journal. */
  public record Anchor(long sequence, long timeMicros) {}

  AnchorTable(Rows rows) {
    this.rows = rows;
  }

  static void add(Entry entry, Applied applied) {
    for (Head head : applied.after()) {
      if (head.height() % SPACING == 0) {
        ByteBuffer value =
            ByteBuffer.allocate(2 * Long.BYTES).putLong(head.sequence()).putLong(entry.timeMicros);
        entry.set(Family.INDEXES, Index.ANCHORS.key(head.id(), head.height()), value.array());
      }
    }
  }

  public Anchor get(String accountId, long height) {
    byte[] value = rows.get(Family.INDEXES, Index.ANCHORS.key(accountId, height));
    if (value == null) {
      throw new StorageException(
          "the index lacks block " + height + " of account " + Refusal.quote(accountId));
    }
    ByteBuffer fields = ByteBuffer.wrap(value);
    return new Anchor(fields.getLong(), fields.getLong());
  }
}
