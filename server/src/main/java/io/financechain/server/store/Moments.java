package io.financechain.server.store;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;

/**
 * The latest moment, and the older ones that views still read. Publishing a moment is the one step
 * in which a commit becomes visible, so every read sees whole commits only.
 */
final class Moments {
  private final Deque<Lease> leases = new ArrayDeque<>();
  private boolean closed;

  /** A moment and the number of views on it. */
  static final class Lease {
    final Moment moment;
    private int views;

    private Lease(Moment moment) {
      this.moment = moment;
    }
  }

  synchronized void publish(Moment moment) {
    leases.addLast(new Lease(moment));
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

  synchronized long oldestSequence() {
    return leases.getFirst().moment.tip().getSequence();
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
        lease.moment.rows().close();
        all.remove();
      }
    }
  }
}
