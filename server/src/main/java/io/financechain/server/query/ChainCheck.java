package io.financechain.server.query;

import static com.google.common.base.Preconditions.checkState;

import com.google.protobuf.ByteString;
import io.financechain.format.Canonical;
import io.financechain.format.Effect;
import io.financechain.server.access.Caller;
import io.financechain.server.ledger.Settings;
import io.financechain.server.ledger.chain.Head;
import io.financechain.server.refusal.RefusalException;
import io.financechain.server.store.View;
import io.financechain.server.store.database.StorageException;
import io.financechain.server.store.index.AnchorTable;
import io.financechain.server.wire.Blocks;
import io.financechain.server.wire.RecordedChanges;
import io.financechain.v1.BadBlock;
import io.financechain.v1.Block;
import io.financechain.v1.BlockSummary;
import io.financechain.v1.Transaction;
import io.financechain.v1.VerifyChainRequest;
import io.financechain.v1.VerifyChainResponse;
import java.math.BigDecimal;
import org.jspecify.annotations.Nullable;

/**
 * Recomputes a chain from genesis up to the head that the account had when the check began. It goes
 * a step at a time, so that a long chain holds no view or thread for long.
 *
 * <p>It works from the published formats, as a verifier does, and not through the code that wrote
 * the chain.
 */
public final class ChainCheck implements LongQuery<VerifyChainResponse> {
  private static final int STEP_BLOCKS = 16 * AnchorTable.SPACING;

  private final Head target;
  private @Nullable BadBlock bad;

  // The account as the blocks so far leave it.
  private BlockSummary last;
  private long sequence;
  private long openHolds;
  private Settings settings = Settings.DEFAULTS;

  public ChainCheck(View view, Caller caller, VerifyChainRequest request) {
    this.target = AccountQueries.require(view, caller, request.getAccountId());
    Block genesis = new Chain(view, target).genesis();
    this.last =
        BlockSummary.newBuilder()
            .setBalance(genesis.getBalance())
            .setHeld(genesis.getHeld())
            .setHash(genesis.getHash())
            .build();
  }

  @Override
  public boolean step(View view) {
    Chain chain = new Chain(view, target);
    long end = Math.min(target.height(), last.getHeight() + STEP_BLOCKS);
    while (bad == null && last.getHeight() < end) {
      checkNext(chain);
    }
    if (bad == null && last.getHeight() == target.height() && !isAtTarget()) {
      bad =
          bad(
              target.height(),
              target.sequence(),
              "the account's stored state differs from what its blocks give");
    }
    return isDone();
  }

  @Override
  public VerifyChainResponse result() {
    VerifyChainResponse.Builder result =
        VerifyChainResponse.newBuilder().setHeight(target.height());
    checkState(isDone(), "the check has not finished");
    return (bad == null ? result.setValid(true) : result.setFirstBadBlock(bad)).build();
  }

  private boolean isDone() {
    return bad != null || last.getHeight() == target.height();
  }

  private boolean isAtTarget() {
    return last.getHash().equals(target.hash())
        && last.getBalance().equals(target.asset().print(target.balance()))
        && last.getHeld().equals(target.asset().print(target.held()))
        && sequence == target.sequence()
        && openHolds == target.openHolds()
        && settings.equals(target.settings());
  }

  private void checkNext(Chain chain) {
    long height = last.getHeight() + 1;
    long at = 0;
    try {
      Transaction transaction = chain.transaction(height);
      at = transaction.getSequence();
      BlockSummary recorded = chain.summary(height);
      Effect effect = Effect.on(target.id(), transaction);
      if (effect == null) {
        bad = bad(height, at, "its transaction does not touch the account");
        return;
      }
      BlockSummary recomputed = next(transaction, effect);
      if (!recomputed.equals(recorded)) {
        bad = bad(height, at, Blocks.difference(recorded, recomputed));
        return;
      }
      if (transaction.hasAccount()) {
        settings = RecordedChanges.settings(transaction.getAccount(), target.asset());
      }
      last = recomputed;
      sequence = at;
      openHolds += effect.holds();
    } catch (StorageException
        | IllegalArgumentException
        | IllegalStateException
        | RefusalException e) {
      bad = bad(height, at, "it cannot be recomputed: " + e.getMessage());
    }
  }

  private BlockSummary next(Transaction transaction, Effect effect) {
    BigDecimal balance = new BigDecimal(last.getBalance()).add(effect.balance());
    BigDecimal held = new BigDecimal(last.getHeld()).add(effect.held());
    checkState(
        effect.asset().equals(target.asset().code())
            && balance.scale() == target.asset().scale()
            && held.signum() >= 0,
        "transaction %s does not fit account %s",
        transaction.getSequence(),
        target.id());
    BlockSummary.Builder block =
        BlockSummary.newBuilder()
            .setAccountId(target.id())
            .setHeight(last.getHeight() + 1)
            .setPreviousSequence(sequence)
            .setBalance(balance.toPlainString())
            .setHeld(held.toPlainString())
            .setSalt(last.getHeight() == 0 ? target.salt() : ByteString.EMPTY);
    return block
        .setHash(
            Canonical.blockHash(
                last.getHash(),
                target.id(),
                effect.asset(),
                target.salt(),
                block.getHeight(),
                block.getBalance(),
                block.getHeld(),
                Canonical.digest(transaction)))
        .build();
  }

  private static BadBlock bad(long height, long sequence, String cause) {
    return BadBlock.newBuilder().setHeight(height).setSequence(sequence).setCause(cause).build();
  }
}
