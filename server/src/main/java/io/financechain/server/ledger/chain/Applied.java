package io.financechain.server.ledger.chain;

import io.financechain.format.Sha256;
import io.financechain.server.ledger.Settings;
import java.util.Arrays;

/** What the latest transaction did. It is reused for the next. */
public final class Applied {
  /** The transaction's digest, and then the hashes of its blocks. */
  final Buffer leaf = new Buffer(3 * Sha256.BYTES);

  private Block[] blocks = {};
  private int blockCount;
  Settings settingsBefore = Settings.DEFAULTS;

  /** There is one for each account that it touched, in the order of first mention. */
  public int blockCount() {
    return blockCount;
  }

  public Block block(int index) {
    return blocks[index];
  }

  /** Returns the settings that it replaced, if it is a transaction that gives an account some. */
  public Settings settingsBefore() {
    return settingsBefore;
  }

  /** Puts the transaction's data in the Merkle tree. */
  public void putLeaf(Buffer out) {
    out.put(leaf.array(), 0, leaf.size());
  }

  void clear() {
    leaf.clear();
    blockCount = 0;
  }

  /** Gives an account a block, unless it has one. */
  @SuppressWarnings("ReferenceEquality") // An account has one head.
  void touch(Head head) {
    for (int i = 0; i < blockCount; i++) {
      if (blocks[i].head() == head) {
        return;
      }
    }
    if (blockCount == blocks.length) {
      blocks = Arrays.copyOf(blocks, blockCount + 1);
      blocks[blockCount] = new Block();
    }
    blocks[blockCount++].begin(head);
  }
}
