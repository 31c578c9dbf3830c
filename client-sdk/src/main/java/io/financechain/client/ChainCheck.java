package io.financechain.client;

import io.financechain.format.TreeHead;
import io.financechain.format.VerificationException;
import io.financechain.v1.Block;
import io.financechain.v1.Header;
import org.jspecify.annotations.Nullable;

/** Checks consecutive blocks of one account as they come, oldest first. */
final class ChainCheck {
  final ConsentCheck consent = new ConsentCheck();

  private final Header header;
  private final TreeHead tree;
  private @Nullable Block last;
  private long firstHeight;

  ChainCheck(Header header, TreeHead tree) throws VerificationException {
    BlockChecks.checkHeader(header, tree);
    this.header = header;
    this.tree = tree;
  }

  void add(ProvenBlock line) throws VerificationException {
    Block block = line.block();
    BlockChecks.check(header, last, block);
    if (block.getHeight() != 0) {
      if (line.proof() == null) {
        throw new VerificationException("block " + block.getHeight() + " has no inclusion proof");
      }
      Inclusions.requireTransaction(block.getTransaction(), line.proof(), tree);
      try {
        consent.add(block);
      } catch (NumberFormatException e) {
        throw new VerificationException(
            "block " + block.getHeight() + " is malformed: " + e.getMessage());
      }
    }
    firstHeight = firstHeight == 0 ? block.getHeight() : firstHeight;
    last = block;
  }

  boolean isEmpty() {
    return last == null;
  }

  /** Returns that of the first block that had a transaction, or 0. */
  long firstHeight() {
    return firstHeight;
  }

  /** Returns the latest block, or throws if none had a transaction. */
  Block requireLast() throws VerificationException {
    if (last == null || last.getHeight() == 0) {
      throw new VerificationException(
          "the statement has no transaction, so the checkpoint says nothing of it");
    }
    return last;
  }
}
