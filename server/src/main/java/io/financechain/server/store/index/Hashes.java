package io.financechain.server.store.index;

/** The hash of the tables in memory. Each starts from a random seed of its own. */
public final class Hashes {
  private static final long GOLDEN_RATIO = 0x9e3779b97f4a7c15L;

  private Hashes() {}

  public static long mix(long hash, int next) {
    long mixed = (hash + next) * GOLDEN_RATIO;
    return mixed ^ (mixed >>> Integer.SIZE);
  }
}
