package io.financechain.server.api.limits;

import io.financechain.server.shares.Budget;
import io.financechain.server.shares.Holder;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Counts the memory of requests and replies on their way. Small ones are free, and bounded by their
 * number: callers who fill this with large ones do not stop the plain payments of others.
 */
public final class Buffers {
  private static final int FREE_BYTES = 4096;

  private final Budget budget;

  public Buffers(long budgetBytes) {
    this.budget = new Budget(budgetBytes);
  }

  public long usedBytes() {
    return budget.used();
  }

  /** One call's part. Any thread may use it. */
  public final class Share {
    private final Supplier<Holder> whose;
    private @Nullable Holder holder;
    private long bytes;
    private boolean closed;

    /** The supplier is asked once, and only if the share outgrows what is free. */
    public Share(Supplier<Holder> whose) {
      this.whose = whose;
    }

    /** Grows the share, or throws OVERLOADED. A call that is alone always has room. */
    public synchronized void take(long more) {
      if (closed) {
        return;
      }
      long growth = counted(bytes + more) - counted(bytes);
      if (growth > 0 && !budget.tryTake(holder(), growth, counted(bytes))) {
        throw Capacity.overloaded("large requests and replies on their way", holder());
      }
      bytes += more;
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
          budget.force(holder(), growth);
        }
      }
    }

    private Holder holder() {
      if (holder == null) {
        holder = whose.get();
      }
      return holder;
    }

    private static long counted(long size) {
      return Math.max(0, size - FREE_BYTES);
    }
  }
}
