package io.financechain.client;

import io.financechain.v1.Checkpoint;
import java.util.List;

/** Consecutive blocks of an account, which have been verified against a checkpoint. */
public final class Statement {
  private final List<Block> blocks;
  private final Checkpoint checkpoint;
  private final StatementSummary summary;

  Statement(List<Block> blocks, Checkpoint checkpoint, StatementSummary summary) {
    this.summary = summary;
    this.blocks = blocks;
    this.checkpoint = checkpoint;
  }

  /**
   * Returns what its check showed: its closing balance, its period if it is complete, and any
   * recovered key.
   */
  public StatementSummary summary() {
    return summary;
  }

  /** Returns the blocks, oldest first. */
  public List<Block> blocks() {
    return blocks;
  }

  /** Returns the signed checkpoint that has them all. Keep it, and a later rewrite will show. */
  public Checkpoint checkpoint() {
    return checkpoint;
  }
}
