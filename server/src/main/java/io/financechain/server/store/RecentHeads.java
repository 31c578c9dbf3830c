package io.financechain.server.store;

import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The heads that are committed but not yet in the heads table. The committing thread writes, and
 * any thread reads without a lock: each account keeps the versions that an open view may ask for.
 */
final class RecentHeads {
  /** Beside so many syncs, writing the heads costs little, and a start has less to replay. */
  static final int MAX_COMMITS = 4096;

  private final Map<String, Version> newest = new ConcurrentHashMap<>();
  private long commits;
  private long blocks;
  private long bytes;

  private static final class Version {
    final PackedHead head;

    // Copied from the head, which by the time of the next version has left the processor's cache.
    final long sequence;
    final int weight;

    volatile @Nullable Version older;

    Version(PackedHead head, @Nullable Version older) {
      this.head = head;
      this.sequence = head.sequence();
      this.weight = head.weight();
      this.older = older;
    }
  }

  /** Returns the account as of a sequence, or null if the heads table has it as it was then. */
  @Nullable PackedHead find(String id, long sequence) {
    Version version = asOf(newest.get(id), sequence);
    return version == null ? null : version.head;
  }

  /** Takes in a commit. No view older than {@code oldestViewed} is open or will be. */
  void add(List<Entry> transactions, long oldestViewed) {
    commits++;
    for (int i = transactions.size() - 1; i >= 0; i--) {
      for (PackedHead head : transactions.get(i).heads) {
        add(head, oldestViewed);
      }
    }
  }

  private void add(PackedHead head, long oldestViewed) {
    blocks++;
    Version current = newest.get(head.id());
    // Views fall between commits, so only an account's last head of each is kept.
    if (current != null && current.sequence > head.sequence()) {
      return;
    }
    Version oldestNeeded = asOf(current, oldestViewed);
    if (oldestNeeded != null) {
      oldestNeeded.older = null;
    }
    bytes += head.weight() - (current == null ? 0 : current.weight);
    newest.put(head.id(), new Version(head, current));
  }

  boolean isFull(Store.Limits limits) {
    return commits >= MAX_COMMITS || blocks >= limits.tailBlocks() || hasBytes(limits.tailBytes());
  }

  boolean hasBytes(long least) {
    return bytes >= least;
  }

  Stream<PackedHead> all() {
    return newest.values().stream().map(version -> version.head);
  }

  private static @Nullable Version asOf(@Nullable Version newest, long sequence) {
    Version version = newest;
    while (version != null && version.sequence > sequence) {
      version = version.older;
    }
    return version;
  }
}
