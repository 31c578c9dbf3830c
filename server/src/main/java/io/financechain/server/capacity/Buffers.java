package io.financechain.server.capacity;

import java.util.concurrent.atomic.AtomicLong;

/**
 * Counts the memory of requests and replies on their way. Small ones are free, and bounded by their
 * number: callers who fill this with large ones do not stop the plain payments of others.
 */
public final class Buffers {
  private static final int FREE_BYTES = 4096;

  private final long budgetBytes;
  private final AtomicLong used = new AtomicLong();

  public Buffers(long budgetBytes) {
    this.budgetBytes = budgetBytes;
  }

  public long usedBytes() {
    return used.get();
  }

  /** One call's part. Any thread may use it. */
  public final class Share {
    private long bytes;
    private boolean closed;

    /** Grows the share, or throws OVERLOADED. A call that is alone always has room. */
    public synchronized void take(long more) {
      long growth = counted(bytes + more) - counted(bytes);
      if (growth > 0 && used.get() + growth > budgetBytes && used.get() > counted(bytes)) {
        throw Capacity.overloaded("large requests and replies on their way");
      }
      force(more);
    }

    /** Grows the share whatever the budget: the reply to a write must be sent. */
    public synchronized void force(long more) {
      resize(bytes + more);
    }

    public synchronized void clear() {
      resize(0);
    }

    /** Clears it for good, even if a thread that lost a race takes more. */
    public synchronized void close() {
      clear();
      closed = true;
    }

    private void resize(long size) {
      long growth = counted(size) - counted(bytes);
      if (!closed) {
        bytes = size;
        if (growth != 0) {
          used.addAndGet(growth);
        }
      }
    }

    private static long counted(long size) {
      return Math.max(0, size - FREE_BYTES);
    }
  }
}
