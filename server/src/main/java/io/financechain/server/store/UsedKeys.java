package io.financechain.server.store;

import com.google.common.util.concurrent.Uninterruptibles;
import com.google.protobuf.ByteString;
import io.financechain.server.ledger.chain.Buffer;
import io.financechain.server.store.index.Fingerprints;
import io.financechain.server.store.index.KeyFilter;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A filter over the fingerprints of all of a store's idempotency keys, so that a new key needs no
 * read. It is only in memory.
 *
 * <p>After a start, and whenever the filter is full, another thread fills a larger one from the
 * store, while commits add to both. Until the first is ready, every key is read. At its bound on
 * memory it stays as it is, and ever more new keys need a read.
 */
final class UsedKeys implements AutoCloseable {
  private static final long LEAST_KEYS = 1 << 14;
  private static final int GROWTH = 4;

  private final Store store;
  private volatile @Nullable KeyFilter current;
  private volatile boolean closed;

  // Guarded by this.
  private @Nullable KeyFilter next;
  private @Nullable Thread filler;

  UsedKeys(Store store) {
    this.store = store;
  }

  /** Returns false only if no view that was opened before this call has the fingerprint. */
  boolean mayHold(long fingerprint) {
    KeyFilter filter = current;
    return filter == null || filter.mayHold(fingerprint);
  }

  /** Brings what {@link #mayHold} reads for some fingerprints into the processor's cache. */
  void prefetch(long[] fingerprints, int from, int to) {
    KeyFilter filter = current;
    if (filter != null) {
      filter.prefetch(fingerprints, from, to);
    }
  }

  /** Takes the keys of a commit, before any view shows it. */
  synchronized void add(Group group, Fingerprints fingerprints) {
    for (KeyFilter filter : Arrays.asList(current, next)) {
      if (filter != null) {
        group.entries().forEach(entries -> entries.derived.forEachFingerprint(filter::add));
        group.refusals().keySet().forEach(key -> filter.add(fingerprints.of(key)));
      }
    }
  }

  /** Begins to fill another filter if that is due. Views must show all that was added. */
  synchronized void renewIfDue() {
    KeyFilter filter = current;
    long maxBytes = store.limits().filterBytes();
    boolean isDue =
        filter == null
            || (filter.isFull() && filter.bytes() + filter.bytes() / GROWTH < maxBytes)
            || filter.bytes() > Math.max(2 * maxBytes, LEAST_KEYS);
    if (next != null || closed || !isDue) {
      return;
    }
    long keys = filter == null ? store.sequence() : filter.count();
    KeyFilter empty = new KeyFilter(Math.max(LEAST_KEYS, GROWTH * keys), maxBytes);
    next = empty;
    filler = new Thread(() -> fill(empty), "key-filter");
    filler.setDaemon(true);
    filler.start();
  }

  @Override
  public void close() {
    Thread running;
    synchronized (this) {
      closed = true;
      running = filler;
    }
    if (running != null) {
      Uninterruptibles.joinUninterruptibly(running);
    }
  }

  /**
   * Each step has a view of its own. No key ever goes, and those that come are added by commits.
   */
  private void fill(KeyFilter filter) {
    Fingerprints fingerprints = store.fingerprints();
    Buffer found = new Buffer(1024);
    try {
      for (ByteString from = ByteString.EMPTY; from != null && !closed; drain(found, filter)) {
        try (View view = store.view()) {
          from = view.index().keys().someFingerprints(from, found::putLong);
        }
      }
      for (ByteString from = ByteString.EMPTY; from != null && !closed; drain(found, filter)) {
        try (View view = store.view()) {
          from =
              view.keys()
                  .refusals()
                  .some(from, key -> found.putLong(fingerprints.of(RefusalTable.key(key))));
        }
      }
      finish();
    } catch (RuntimeException | Error e) {
      store.faults().report(e);
    }
  }

  private synchronized void drain(Buffer found, KeyFilter filter) {
    for (int at = 0; at < found.size(); at += Long.BYTES) {
      filter.add(Buffer.longAt(found.array(), at));
    }
    found.clear();
  }

  private synchronized void finish() {
    if (!closed) {
      current = next;
      next = null;
    }
  }
}
