package io.financechain.server.store.index;

/**
 * Java cannot ask the processor to fetch memory. It can read it, if the read is not optimised away.
 */
final class Prefetch {
  /** It is not a constant, so the compiler cannot know that no value is equal to it. */
  private static long unlikely = 0x5bd1e9955bd1e995L;

  private Prefetch() {}

  /** Makes a value seem needed, with nothing that waits for it. */
  static void keep(long value) {
    if (value == unlikely) {
      unlikely++;
    }
  }
}
