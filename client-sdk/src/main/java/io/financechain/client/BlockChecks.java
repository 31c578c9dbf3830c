package io.financechain.client;

import io.financechain.format.Canonical;
import io.financechain.format.Effect;
import io.financechain.format.TreeHead;
import io.financechain.format.VerificationException;
import io.financechain.v1.Block;
import io.financechain.v1.BlockSummary;
import io.financechain.v1.Header;
import io.financechain.v1.Transaction;
import java.math.BigDecimal;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Checks one block of a statement against its transaction and the block before. */
final class BlockChecks {
  private static final Pattern ASSET_CODE = Pattern.compile("[A-Z0-9_.-]{1,32}");
  private static final int MAX_SCALE = 18;

  private final Block block;

  private BlockChecks(Block block) {
    this.block = block;
  }

  /** Checks all of a header that can be checked without a block. */
  static void checkHeader(Header header, TreeHead tree) throws VerificationException {
    if (!header.getLedgerId().equals(tree.ledgerId())) {
      throw new VerificationException("the header and the checkpoint are of different ledgers");
    }
    if (header.getFormat() != Canonical.FORMAT) {
      throw new VerificationException(
          "the header has format %s, and this program reads format %s"
              .formatted(header.getFormat(), Canonical.FORMAT));
    }
    int scale = header.getDefaultAsset().getScale();
    if (!ASSET_CODE.matcher(header.getDefaultAsset().getCode()).matches()
        || scale < 0
        || scale > MAX_SCALE) {
      throw new VerificationException("the header's default asset is malformed");
    }
  }

  /** The previous block is null at the start of a statement. */
  static void check(Header header, @Nullable Block previous, Block block)
      throws VerificationException {
    BlockChecks checks = new BlockChecks(block);
    try {
      checks.require(
          !block.getAsset().equals(header.getDefaultAsset().getCode())
              || Effect.amount(block.getBalance()).scale() == header.getDefaultAsset().getScale(),
          "has another scale than the header gives its asset");
      if (block.getHeight() == 0) {
        checks.require(
            previous == null
                && block.toBuilder().clearTime().build().equals(checks.genesis(header)),
            "is not this ledger's genesis block for the account");
        return;
      }
      BlockSummary summary = checks.matchTransaction();
      if (previous != null) {
        checks.follow(previous, summary);
        checks.require(
            previous.getHeight() != 0 || previous.getTime().equals(block.getTime()),
            "has another time than genesis");
      } else if (block.getHeight() == 1) {
        checks.follow(checks.genesis(header), summary);
      }
    } catch (IllegalArgumentException e) {
      throw checks.failure("is malformed: " + e.getMessage());
    }
  }

  private Block genesis(Header header) {
    return Canonical.genesis(
        Canonical.headerHash(header),
        block.getAccountId(),
        block.getAsset(),
        Effect.amount(block.getBalance()).scale(),
        block.getSalt());
  }

  /** Returns the transaction's own entry for this block, whose hash is in the Merkle leaf. */
  private BlockSummary matchTransaction() throws VerificationException {
    Transaction transaction = block.getTransaction();
    require(
        block.getHash().equals(Canonical.blockHash(block, Canonical.digest(transaction))),
        "does not have the hash of its contents");
    require(
        block.getSequence() == transaction.getSequence()
            && block.getTime().equals(transaction.getTime()),
        "has another sequence or time than its transaction");
    for (BlockSummary summary : transaction.getBlocksList()) {
      if (summary.getHash().equals(block.getHash())) {
        require(
            summary.getAccountId().equals(block.getAccountId())
                && summary.getHeight() == block.getHeight()
                && summary.getBalance().equals(block.getBalance())
                && summary.getHeld().equals(block.getHeld()),
            "differs from its transaction's entry for it");
        return summary;
      }
    }
    throw failure("is not among its transaction's blocks");
  }

  private void follow(Block previous, BlockSummary summary) throws VerificationException {
    require(
        block.getAccountId().equals(previous.getAccountId())
            && block.getAsset().equals(previous.getAsset())
            && block.getSalt().equals(previous.getSalt()),
        "has another account, asset or salt than the block before");
    require(
        block.getHeight() == previous.getHeight() + 1
            && block.getPreviousHash().equals(previous.getHash())
            && summary.getPreviousSequence() == previous.getSequence()
            && block.getSequence() > previous.getSequence(),
        "does not follow block " + previous.getHeight());
    Effect effect = Effect.on(block.getAccountId(), block.getTransaction());
    if (effect == null) {
      throw failure("has a transaction that does not touch the account");
    }
    require(
        effect.asset().equals(block.getAsset())
            && adds(previous.getBalance(), effect.balance(), block.getBalance())
            && adds(previous.getHeld(), effect.held(), block.getHeld()),
        "has a balance or held amount that does not follow from its transaction");
  }

  private static boolean adds(String before, BigDecimal change, String after) {
    return Effect.amount(before).add(change).toPlainString().equals(after);
  }

  private void require(boolean holds, String otherwise) throws VerificationException {
    if (!holds) {
      throw failure(otherwise);
    }
  }

  private VerificationException failure(String cause) {
    return new VerificationException(
        "block " + block.getHeight() + " (transaction " + block.getSequence() + ") " + cause);
  }
}
