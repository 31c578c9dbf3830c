package io.financechain.server.wire;

import static io.financechain.v1.Transaction.BLOCKS_FIELD_NUMBER;

import io.financechain.server.ledger.Transaction;
import io.financechain.server.ledger.chain.Applied;
import io.financechain.server.ledger.chain.Block;
import io.financechain.server.ledger.chain.Head;
import io.financechain.server.ledger.chain.TransactionFields;
import io.financechain.v1.BlockSummary;

/** Writes a transaction as the journal keeps it, which is as the API shows it. */
public final class Records {
  private Records() {}

  /** Writes the fields of a transaction that has just been applied. */
  public static void write(Transaction transaction, Applied applied, ProtoFields out) {
    TransactionFields.writeFirst(transaction, out);
    for (int i = 0; i < applied.blockCount(); i++) {
      write(applied.block(i), out);
    }
    TransactionFields.writeRest(transaction, out);
    TransactionFields.writeUnhashed(transaction, out);
  }

  private static void write(Block block, ProtoFields out) {
    Head head = block.head();
    int start = out.begin(BLOCKS_FIELD_NUMBER);
    int field = out.begin(BlockSummary.ACCOUNT_ID_FIELD_NUMBER);
    block.putId(out.buffer());
    out.end(field);
    out.number(BlockSummary.HEIGHT_FIELD_NUMBER, head.height());
    out.number(BlockSummary.PREVIOUS_SEQUENCE_FIELD_NUMBER, block.previousSequence());
    field = out.begin(BlockSummary.BALANCE_FIELD_NUMBER);
    block.putBalance(out.buffer());
    out.end(field);
    field = out.begin(BlockSummary.HELD_FIELD_NUMBER);
    block.putHeld(out.buffer());
    out.end(field);
    field = out.begin(BlockSummary.HASH_FIELD_NUMBER);
    head.putHash(out.buffer());
    out.end(field);
    if (block.isFirst()) {
      out.bytes(BlockSummary.SALT_FIELD_NUMBER, head.salt());
    }
    out.end(start);
  }
}
