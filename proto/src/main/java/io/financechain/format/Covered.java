package io.financechain.format;

import io.financechain.v1.Block;
import io.financechain.v1.BlockSummary;
import io.financechain.v1.InclusionProof;
import io.financechain.v1.Transaction;
import java.util.List;

/**
 * Cuts what goes into a proof down to what its check covers. So nothing in it can be changed
 * unnoticed, and it shows no other account's balance.
 */
public final class Covered {
  private Covered() {}

  /**
   * Returns a block, not genesis, with every field that is not hashed made from those that are.
   *
   * @param isFirst whether no block before it shows its `previous_sequence` to be true
   */
  public static Block block(Block block, boolean isFirst) {
    Transaction transaction = block.getTransaction();
    Transaction.Builder covered = hashedOnly(transaction);
    List<Effect> effects = Effect.of(transaction);
    for (int i = 0; i < Math.min(effects.size(), transaction.getBlocksCount()); i++) {
      BlockSummary.Builder summary =
          covered
              .addBlocksBuilder()
              .setAccountId(effects.get(i).accountId())
              .setHash(transaction.getBlocks(i).getHash());
      if (summary.getAccountId().equals(block.getAccountId())) {
        summary
            .setHeight(block.getHeight())
            .setBalance(block.getBalance())
            .setHeld(block.getHeld())
            .setPreviousSequence(isFirst ? 0 : transaction.getBlocks(i).getPreviousSequence());
      }
    }
    return block.toBuilder().setTransaction(covered).build();
  }

  /** Returns a block for a seal's proof, which covers no other block of its transaction. */
  public static Block sealedBlock(Block block) {
    return block.toBuilder()
        .setTransaction(
            hashedOnly(block.getTransaction())
                .addBlocks(
                    BlockSummary.newBuilder()
                        .setAccountId(block.getAccountId())
                        .setHeight(block.getHeight())
                        .setBalance(block.getBalance())
                        .setHeld(block.getHeld())
                        .setHash(block.getHash())))
        .build();
  }

  /** Returns the fields of a transaction that are in its digest. */
  public static Transaction.Builder hashedOnly(Transaction transaction) {
    return transaction.toBuilder()
        .clearReversedBy()
        .clearRefunded()
        .clearSealTotals()
        .clearBlocks();
  }

  /** Returns a proof with the size of its tree, and with the leaf that its transaction has. */
  public static InclusionProof proof(InclusionProof proof, Transaction transaction, long size) {
    return proof.toBuilder()
        .setSize(size)
        .setLeaf(Canonical.leaf(Canonical.digest(transaction), transaction.getBlocksList()))
        .build();
  }
}
