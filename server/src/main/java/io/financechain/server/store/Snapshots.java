package io.financechain.server.store;

import io.financechain.server.store.database.StorageException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;

/**
 * The latest snapshot, and the older ones that views still read. Publishing a snapshot is the one
 * step in which a commit becomes visible, so every read sees whole commits only.
 */
final class Snapshots {
  private final Deque<Lease> leases = new ArrayDeque<>();
  private boolean closed;

  /** A snapshot and the number of views on it. */
  static final class Lease {
    final Snapshot snapshot;
    private int views;

    private Lease(Snapshot snapshot) {
      this.snapshot = snapshot;
    }
  }

  synchronized void publish(Snapshot snapshot) {
    leases.addLast(new Lease(snapshot));
    freeUnused();
  }

  synchronized Lease acquire() {
    if (closed) {
      throw new StorageException("the store is closed");
    }
    Lease latest = leases.getLast();
    latest.views++;
    return latest;
  }

  synchronized void release(Lease lease) {
    lease.views--;
    freeUnused();
    if (closed) {
      notifyAll();
    }
  }

  /** Refuses new views, and returns when the open ones have been closed. */
  synchronized void close() {
    closed = true;
    freeUnused();
    boolean interrupted = false;
    while (!leases.isEmpty()) {
      try {
        wait();
      } catch (InterruptedException e) {
        // Going on would free memory that a view is reading.
        interrupted = true;
      }
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  private void freeUnused() {
    for (Iterator<Lease> all = leases.iterator(); all.hasNext(); ) {
      Lease lease = all.next();
      if (lease.views == 0 && (closed || all.hasNext())) {
        lease.snapshot.close();
        all.remove();
      }
    }
  }
}
