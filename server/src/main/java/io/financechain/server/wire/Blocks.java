package io.financechain.server.wire;

import io.financechain.server.refusal.Refusal;
import io.financechain.v1.BlockSummary;
import io.financechain.v1.Transaction;
import org.jspecify.annotations.Nullable;

/** Reads the blocks that a recorded transaction lists. */
public final class Blocks {
  private Blocks() {}

  /** Returns that of an account, or null. */
  public static @Nullable BlockSummary of(Transaction transaction, String accountId) {
    for (BlockSummary block : transaction.getBlocksList()) {
      if (block.getAccountId().equals(accountId)) {
        return block;
      }
    }
    return null;
  }

  /** Says how a recorded block differs from the one that was recomputed. */
  public static String difference(BlockSummary recorded, BlockSummary recomputed) {
    if (!recorded.getBalance().equals(recomputed.getBalance())) {
      return "its balance is "
          + Refusal.quote(recorded.getBalance())
          + " but should be "
          + recomputed.getBalance();
    }
    if (!recorded.getHeld().equals(recomputed.getHeld())) {
      return "it holds "
          + Refusal.quote(recorded.getHeld())
          + " but should hold "
          + recomputed.getHeld();
    }
    if (!recorded.getHash().equals(recomputed.getHash())) {
      return "its hash does not match its transaction and the block before";
    }
    if (!recorded.getAccountId().equals(recomputed.getAccountId())) {
      return "its account is wrong";
    }
    if (recorded.getHeight() != recomputed.getHeight()) {
      return "its height is wrong";
    }
    return recorded.getSalt().equals(recomputed.getSalt())
        ? "its link to the block before is wrong"
        : "its salt is wrong";
  }
}
