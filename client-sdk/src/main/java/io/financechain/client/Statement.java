package io.financechain.client;

import io.financechain.v1.Checkpoint;
import java.util.List;

/** Consecutive blocks of an account, which have been verified against a checkpoint. */
public final class Statement {
  private final List<Block> blocks;
  private final Checkpoint checkpoint;

  Statement(List<Block> blocks, Checkpoint checkpoint) {
    this.blocks = blocks;
    this.checkpoint = checkpoint;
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
