package io.financechain.server.store.index;

/**
 * A Bloom filter of fingerprints, whose bits for each lie in 32 bytes: a lookup misses the
 * processor's cache once, where the usual kind would several times. One thread adds at a time. Any
 * may ask, and finds all that was added before it last synchronised with that one.
 */
public final class KeyFilter {
  private static final int BLOCK_WORDS = 4;
  private static final int BIT_MASK = Long.SIZE - 1;
  private static final int BITS_A_PLACE = 6;

  /** It then takes fewer than one new key in a hundred for used. */
  private static final int BITS_A_KEY = 12;

  private final long[] words;
  private long count;

  /** Makes one for so many keys, or as large as it may be. */
  public KeyFilter(long keys, long maxBytes) {
    long blocks = Math.min(keys * BITS_A_KEY / Byte.SIZE, maxBytes) / (BLOCK_WORDS * Long.BYTES);
    words = new long[BLOCK_WORDS * (int) Math.max(1, Math.min(blocks, 1 << 28))];
  }

  public void add(long fingerprint) {
    int block = block(fingerprint);
    long places = Hashes.mix(fingerprint, 0);
    for (int i = 0; i < BLOCK_WORDS; i++) {
      words[block + i] |= bits(places, i);
    }
    count++;
  }

  /** Returns false only if the fingerprint was never added. */
  public boolean mayHold(long fingerprint) {
    int block = block(fingerprint);
    long places = Hashes.mix(fingerprint, 0);
    long missing = 0;
    for (int i = 0; i < BLOCK_WORDS; i++) {
      missing |= bits(places, i) & ~words[block + i];
    }
    return missing == 0;
  }

  /**
   * Reads the places of some fingerprints, so that their misses in the processor's cache overlap.
   */
  public void prefetch(long[] fingerprints, int from, int to) {
    for (int i = from; i < to; i++) {
      int block = block(fingerprints[i]);
      Prefetch.keep(words[block] ^ words[block + BLOCK_WORDS - 1]);
    }
  }

  /** Returns how many fingerprints were added. */
  public long count() {
    return count;
  }

  public long bytes() {
    return (long) words.length * Long.BYTES;
  }

  public boolean isFull() {
    return count * BITS_A_KEY > bytes() * Byte.SIZE;
  }

  /** Fingerprints that are close share a stretch, so filling it from the index is quick. */
  private int block(long fingerprint) {
    return BLOCK_WORDS
        * (int) (((fingerprint >>> Integer.SIZE) * (words.length / BLOCK_WORDS)) >>> Integer.SIZE);
  }

  private static long bits(long places, int word) {
    long two = places >>> (2 * BITS_A_PLACE * word);
    return 1L << (two & BIT_MASK) | 1L << ((two >>> BITS_A_PLACE) & BIT_MASK);
  }
}
