package io.financechain.server.query;

import java.time.Duration;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The tallies of a server's trial balances that have more pages to give, within a bound on memory.
 * One that is dropped early only costs time: the next page adds the journal up again.
 */
public final class Tallies {
  private static final int MOST_KEPT = 64;

  /** One that was used within this time does not make room for another. */
  private static final Duration IN_USE = Duration.ofSeconds(10);

  private static final Duration ABANDONED = Duration.ofMinutes(1);

  private final long maxBytes;

  /** The least recently used is the first. */
  private final Map<Key, Kept> kept = new LinkedHashMap<>();

  private boolean isSweepDue;

  /** A trial balance, and the name in hex at which a tally of it starts. */
  record Key(Tally.Scope scope, String first) {}

  private record Kept(Tally tally, long usedAtNanos) {
    boolean isIdleFor(Duration time) {
      return System.nanoTime() - usedAtNanos > time.toNanos();
    }
  }

  public Tallies(long maxBytes) {
    this.maxBytes = maxBytes;
  }

  /** Returns how much of the journal one step reads. */
  int stepBytes() {
    return (int) Math.max(1, Math.min(maxBytes / 32, 2 << 20));
  }

  synchronized @Nullable Tally find(Key key) {
    Kept found = kept.get(key);
    return found == null ? null : found.tally();
  }

  /** Keeps a tally as the latest used, and returns how much memory it may have. */
  synchronized long use(Key key, Tally tally) {
    kept.remove(key);
    long others = kept.values().stream().mapToLong(other -> other.tally().bytes()).sum();
    for (Iterator<Kept> oldest = kept.values().iterator(); oldest.hasNext(); ) {
      Kept other = oldest.next();
      boolean isInTheWay = others + tally.bytes() > maxBytes / 4 * 3 && other.isIdleFor(IN_USE);
      if (isInTheWay || kept.size() >= MOST_KEPT) {
        others -= other.tally().bytes();
        oldest.remove();
      }
    }
    kept.put(key, new Kept(tally, System.nanoTime()));
    sweepLater();
    return Math.max(maxBytes - others, maxBytes / 256);
  }

  synchronized void drop(Key key) {
    kept.remove(key);
  }

  private synchronized void sweep() {
    kept.values().removeIf(one -> one.isIdleFor(ABANDONED));
    isSweepDue = false;
    sweepLater();
  }

  private void sweepLater() {
    if (!isSweepDue && !kept.isEmpty()) {
      isSweepDue = true;
      CompletableFuture.delayedExecutor(ABANDONED.toSeconds(), TimeUnit.SECONDS, Runnable::run)
          .execute(this::sweep);
    }
  }
}
