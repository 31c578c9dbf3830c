package io.financechain.server.query;

import static com.google.common.base.Preconditions.checkState;

import io.financechain.server.access.Caller;
import io.financechain.server.ledger.Chains;
import io.financechain.server.ledger.Head;
import io.financechain.server.store.AnchorTable;
import io.financechain.server.store.StorageException;
import io.financechain.server.store.View;
import io.financechain.v1.BadBlock;
import io.financechain.v1.BlockSummary;
import io.financechain.v1.Transaction;
import io.financechain.v1.VerifyChainRequest;
import io.financechain.v1.VerifyChainResponse;
import org.jspecify.annotations.Nullable;

/**
 * Recomputes a chain from genesis up to the head that the account had when the check began. It goes
 * a step at a time, so that a long chain holds no view or thread for long.
 */
public final class ChainCheck {
  private static final int STEP_BLOCKS = 16 * AnchorTable.SPACING;

  private final Head target;
  private Head recomputed;
  private @Nullable BadBlock bad;

  public ChainCheck(View view, Caller caller, VerifyChainRequest request) {
    this.target = AccountQueries.require(view, caller, request.getAccountId());
    this.recomputed = new Chains(view.header()).atGenesis(target);
  }

  /** Checks some more blocks, and returns whether that was the last step. */
  public boolean step(View view) {
    Chain chain = new Chain(view, target);
    long end = Math.min(target.height(), recomputed.height() + STEP_BLOCKS);
    while (bad == null && recomputed.height() < end) {
      checkNext(chain);
    }
    if (bad == null && recomputed.height() == target.height() && !recomputed.equals(target)) {
      bad =
          bad(
              target.height(),
              target.sequence(),
              "the account's stored state differs from what its blocks give");
    }
    return isDone();
  }

  private boolean isDone() {
    return bad != null || recomputed.height() == target.height();
  }

  public VerifyChainResponse result() {
    VerifyChainResponse.Builder result =
        VerifyChainResponse.newBuilder().setHeight(target.height());
    checkState(isDone(), "the check has not finished");
    return (bad == null ? result.setValid(true) : result.setFirstBadBlock(bad)).build();
  }

  private void checkNext(Chain chain) {
    long height = recomputed.height() + 1;
    long sequence = 0;
    try {
      Transaction transaction = chain.transaction(height);
      sequence = transaction.getSequence();
      BlockSummary recorded = chain.summary(height);
      Chains.Step step = Chains.step(recomputed, transaction);
      if (step == null) {
        bad = bad(height, sequence, "its transaction does not touch the account");
      } else if (!step.block().equals(recorded)) {
        bad = bad(height, sequence, Chains.difference(recorded, step.block()));
      } else {
        recomputed = step.head();
      }
    } catch (StorageException | IllegalArgumentException | IllegalStateException e) {
      bad = bad(height, sequence, "it cannot be recomputed: " + e.getMessage());
    }
  }

  private static BadBlock bad(long height, long sequence, String cause) {
    return BadBlock.newBuilder().setHeight(height).setSequence(sequence).setCause(cause).build();
  }
}
