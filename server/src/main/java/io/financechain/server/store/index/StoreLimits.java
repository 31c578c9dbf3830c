package io.financechain.server.store.index;

import java.lang.management.ManagementFactory;
import java.lang.management.MemoryType;

/**
 * What a store may keep in memory.
 *
 * @param tailBlocks derived rows go to disk after so many blocks, which bounds the replay at a
 *     start. Each row of the tail counts as two more, as the replay may have to read it
 * @param tailBytes or once they take so much heap. Two such tails can be in memory
 * @param accountBytes heap for the heads of the accounts that are being written
 * @param filterBytes heap for the filter that knows most new idempotency keys for new
 * @param fingerprintBits of a new index of keys. Only a test, which wants collisions, has fewer
 *     than 64
 */
public record StoreLimits(
    long tailBlocks, long tailBytes, long accountBytes, long filterBytes, int fingerprintBits) {
  /** The heap for what lives long. Some collectors keep a fixed part for what does not. */
  private static final long LASTING_BYTES =
      Math.min(
          Runtime.getRuntime().maxMemory() / 3 * 2,
          ManagementFactory.getMemoryPoolMXBeans().stream()
              .filter(pool -> pool.getType() == MemoryType.HEAP)
              .mapToLong(pool -> pool.getUsage().getMax())
              .filter(bytes -> bytes > 0)
              .max()
              .orElse(Long.MAX_VALUE));

  public static final StoreLimits DEFAULT =
      new StoreLimits(
          320_000,
          Math.min(LASTING_BYTES / 12, 64L << 20),
          LASTING_BYTES / 2,
          LASTING_BYTES / 6,
          Long.SIZE);

  /** Returns the part of one among so many stores. */
  public StoreLimits sharedBy(int stores) {
    return new StoreLimits(
        tailBlocks,
        tailBytes / stores,
        accountBytes / stores,
        filterBytes / stores,
        fingerprintBits);
  }
}
