package io.financechain.server.query;

import io.financechain.format.Canonical;
import io.financechain.format.Micros;
import io.financechain.server.ledger.Asset;
import io.financechain.server.ledger.chain.Head;
import io.financechain.server.refusal.Refusal;
import io.financechain.server.store.View;
import io.financechain.server.store.database.StorageException;
import io.financechain.server.store.index.AnchorTable;
import io.financechain.server.wire.Blocks;
import io.financechain.v1.Block;
import io.financechain.v1.BlockSummary;
import io.financechain.v1.Transaction;
import java.util.ArrayList;
import java.util.List;

/**
 * Reads one account's chain by height. Blocks link backwards, so it walks down from the next anchor
 * or the head, and keeps that one stretch. The cost does not depend on the chain's length.
 */
final class Chain {
  private final View view;
  private final Head head;

  /**
   * The transactions at heights {@code top}, {@code top - 1} and so on, as far as they were needed.
   */
  private final List<Transaction> stretch = new ArrayList<>();

  private long top;

  /** Says whether a transaction lies before some point in the journal. */
  interface Before {
    boolean test(long sequence, long timeMicros);
  }

  /** The head may be from an older view. */
  Chain(View view, Head head) {
    this.view = view;
    this.head = head;
  }

  /** Returns the transaction at a height from 1 to the head's. */
  Transaction transaction(long height) {
    long wantedTop = Math.min(head.height(), roundUpToAnchor(height));
    if (wantedTop != top) {
      top = wantedTop;
      stretch.clear();
    }
    return walkDownTo(height);
  }

  BlockSummary summary(long height) {
    return summary(transaction(height), height);
  }

  /** Returns the block at a height from 0 to the head's. */
  Block block(long height) {
    if (height == 0) {
      return genesis().toBuilder().setTime(transaction(1).getTime()).build();
    }
    Transaction transaction = transaction(height);
    BlockSummary summary = summary(transaction, height);
    return Block.newBuilder()
        .setAccountId(head.id())
        .setAsset(head.asset().code())
        .setSalt(head.salt())
        .setHeight(height)
        .setSequence(transaction.getSequence())
        .setTime(transaction.getTime())
        .setBalance(summary.getBalance())
        .setHeld(summary.getHeld())
        .setPreviousHash(
            height == 1
                ? genesis().getHash()
                : summary(walkDownTo(height - 1), height - 1).getHash())
        .setHash(summary.getHash())
        .setTransaction(TransactionQueries.withSequels(view, transaction))
        .build();
  }

  /** Returns the height of the last block before a point, or 0 if no transaction is. */
  long lastHeight(Before before) {
    long floor = lastAnchor(before);
    for (long height = Math.min(head.height(), floor + AnchorTable.SPACING);
        height > floor;
        height--) {
      Transaction transaction = transaction(height);
      if (before.test(transaction.getSequence(), Micros.of(transaction.getTime()))) {
        return height;
      }
    }
    return floor;
  }

  /**
   * Returns the sequence of the first anchor after a point, or else that of the head. It reads no
   * transaction.
   */
  long nearestAfter(Before before) {
    long height = lastAnchor(before) + AnchorTable.SPACING;
    return height < head.height()
        ? view.anchors().get(head.id(), height).sequence()
        : head.sequence();
  }

  /** Returns the height of the last anchor before a point, or 0. */
  private long lastAnchor(Before before) {
    long low = 0;
    long high = head.height() / AnchorTable.SPACING;
    while (low < high) {
      long middle = (low + high + 1) / 2;
      AnchorTable.Anchor anchor = view.anchors().get(head.id(), middle * AnchorTable.SPACING);
      if (before.test(anchor.sequence(), anchor.timeMicros())) {
        low = middle;
      } else {
        high = middle - 1;
      }
    }
    return low * AnchorTable.SPACING;
  }

  private Transaction walkDownTo(long height) {
    if (stretch.isEmpty()) {
      long sequence =
          top == head.height() ? head.sequence() : view.anchors().get(head.id(), top).sequence();
      stretch.add(view.journal().get(sequence));
    }
    for (long lowest = top - stretch.size() + 1; lowest > height; lowest--) {
      BlockSummary block = summary(stretch.get(stretch.size() - 1), lowest);
      stretch.add(view.journal().get(block.getPreviousSequence()));
    }
    return stretch.get((int) (top - height));
  }

  private BlockSummary summary(Transaction transaction, long height) {
    BlockSummary block = Blocks.of(transaction, head.id());
    if (block == null || block.getHeight() != height) {
      throw new StorageException(
          "transaction "
              + transaction.getSequence()
              + " should hold block "
              + height
              + " of account "
              + Refusal.quote(head.id())
              + ", but does not");
    }
    return block;
  }

  /** Returns the block at height 0, without a time. */
  Block genesis() {
    Asset asset = head.asset();
    return Canonical.genesis(
        Canonical.headerHash(view.header()), head.id(), asset.code(), asset.scale(), head.salt());
  }

  private static long roundUpToAnchor(long height) {
    return (height + AnchorTable.SPACING - 1) / AnchorTable.SPACING * AnchorTable.SPACING;
  }
}
