package io.financechain.client;

import com.google.protobuf.Timestamp;
import io.financechain.client.StatementLines.Place;
import io.financechain.format.TreeHead;
import io.financechain.format.VerificationException;
import io.financechain.v1.Block;
import io.financechain.v1.StatementLine;
import io.financechain.v1.StatementPeriod;
import org.jspecify.annotations.Nullable;

/**
 * Checks the lines of a statement's proof file as they come, so the file need not fit in memory. If
 * the first line has a period, the others must show that no block of it is missing. It is for one
 * thread, and of no more use once it has thrown.
 */
public final class StatementCheck {
  private final TreeHead tree;
  private final ChainCheck chain;
  private final @Nullable StatementPeriod period;

  private long firstHeight;
  private @Nullable Block closing;
  private long count;
  private boolean hasEnded;
  private boolean isCounted;

  StatementCheck(StatementLine start, TreeHead tree) throws VerificationException {
    this.tree = tree;
    this.chain = new ChainCheck(start.getHeader(), tree);
    this.period = start.hasPeriod() ? start.getPeriod() : null;
    require(
        period == null
            || (period.hasEndTime()
                && Values.compare(period.getStartTime(), period.getEndTime()) <= 0),
        "the statement's period has no end, or ends before it starts");
  }

  /** Checks the next line. */
  public void add(StatementLine line) throws VerificationException {
    require(!isCounted, "the statement does not have the blocks that its last line counts");
    if (line.hasBlockCount()) {
      require(
          line.equals(StatementLines.last(count)),
          "the statement does not have the blocks that its last line counts");
      isCounted = true;
      return;
    }
    require(!hasEnded, "the statement goes on after the end of its period");
    if (period != null && line.hasBefore()) {
      addBefore(line, period);
    } else if (period != null && line.hasAfter()) {
      addAfter(line, period);
    } else if (period != null && line.hasSeal()) {
      addSeal(line, period);
    } else {
      addWithin(line);
    }
  }

  /** Checks that no line is missing at the end, and returns what the statement shows. */
  public StatementSummary finish() throws VerificationException {
    require(isCounted, "the statement is cut off: its last line is missing");
    require(
        period == null || hasEnded,
        "the statement is not complete: neither a later block nor a seal shows where its period ends");
    return new StatementSummary(tree, period, chain, firstHeight, closing);
  }

  private void addBefore(StatementLine line, StatementPeriod claimed) throws VerificationException {
    Block block = line.getBefore();
    require(
        chain.isEmpty() && block.getHeight() != 0 && isBefore(block, claimed.getStartTime()),
        "block " + block.getHeight() + " is not the one before the period");
    link(line, Place.BEFORE, block);
    closing = block;
  }

  private void addWithin(StatementLine line) throws VerificationException {
    Block block = line.getBlock();
    if (period != null) {
      requireStart(block.getHeight() == 0, block);
      require(
          !isBefore(block, period.getStartTime()) && isBefore(block, period.getEndTime()),
          "block " + block.getHeight() + " lies outside the statement's period");
    }
    link(line, Place.WITHIN, block);
    count++;
    if (block.getHeight() != 0) {
      firstHeight = firstHeight == 0 ? block.getHeight() : firstHeight;
      closing = block;
    }
  }

  private void addAfter(StatementLine line, StatementPeriod claimed) throws VerificationException {
    Block block = line.getAfter();
    requireStart(block.getHeight() == 1, block);
    require(
        block.getHeight() != 0 && !isBefore(block, claimed.getEndTime()),
        "the statement is not complete: block " + block.getHeight() + " is not after its period");
    link(line, Place.AFTER, block);
    hasEnded = true;
  }

  private void addSeal(StatementLine line, StatementPeriod claimed) throws VerificationException {
    Inclusions.requireSealed(chain.requireLast(), line.getSeal(), tree);
    require(
        Values.compare(line.getSeal().getSeal().getSeal().getAsOfTime(), claimed.getEndTime()) >= 0,
        "the statement is not complete: its seal is of a time before its period ends");
    Uncovered.requireNone("the seal", line, StatementLines.of(line.getSeal(), tree.size()));
    hasEnded = true;
  }

  private void requireStart(boolean opensAccount, Block block) throws VerificationException {
    require(
        opensAccount || !chain.isEmpty(),
        "the statement is not complete: nothing shows what came before block " + block.getHeight());
  }

  private void link(StatementLine line, Place place, Block block) throws VerificationException {
    boolean isFirst = chain.isEmpty();
    ProvenBlock proven = new ProvenBlock(block, line.hasProof() ? line.getProof() : null);
    chain.add(proven);
    Uncovered.requireNone(
        "block " + block.getHeight(), line, StatementLines.of(place, proven, tree.size(), isFirst));
  }

  private static boolean isBefore(Block block, Timestamp time) {
    return Values.compare(block.getTime(), time) < 0;
  }

  private static void require(boolean holds, String otherwise) throws VerificationException {
    if (!holds) {
      throw new VerificationException(otherwise);
    }
  }
}
