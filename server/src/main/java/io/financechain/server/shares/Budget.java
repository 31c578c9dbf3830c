package io.financechain.server.shares;

import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;

/**
 * A bound that holders share. Any thread may use it.
 *
 * <ul>
 *   <li>A holder may have four fifths of what the others leave. So a lone one has most, two greedy
 *       ones come to have the same, and there is room for one more.
 *   <li>A holder's only call may be of any size, while the others have not used all.
 *   <li>What a holder has past four fifths of all, by such a call or by force, takes nothing from
 *       the others.
 *   <li>{@link Holder#ANYONE} has no others, may have all, and takes no lock.
 * </ul>
 */
public final class Budget {
  private static final double SHARE = 0.8;

  private final long limit;
  private final long largestShare;
  private final AtomicLong used = new AtomicLong();

  // Guarded by this.
  private final Map<Holder, Long> held = new HashMap<>();
  private long sumOfShares;

  public Budget(long limit) {
    this.limit = limit;
    this.largestShare = (long) Math.ceil(SHARE * limit);
  }

  public long limit() {
    return limit;
  }

  public long used() {
    return used.get();
  }

  /** Takes some for a new call, or returns false. */
  public boolean tryTake(Holder holder, long amount) {
    return tryTake(holder, amount, 0);
  }

  /** Takes more for a call that has some already, or returns false. */
  public boolean tryTake(Holder holder, long amount, long already) {
    if (holder.isAnyone()) {
      long all = used.get();
      boolean fits = all <= already || all + amount <= limit;
      if (fits) {
        used.addAndGet(amount);
      }
      return fits;
    }
    synchronized (this) {
      long own = held.getOrDefault(holder, 0L);
      long left = limit - (sumOfShares - Math.min(own, largestShare));
      boolean fits =
          own <= already
              ? left > 0 || holder.kind() == Holder.Kind.BACKUPS
              : own + amount <= SHARE * left;
      if (fits) {
        change(holder, own, amount);
      }
      return fits;
    }
  }

  /** Takes some whatever the bound. */
  public void force(Holder holder, long amount) {
    if (holder.isAnyone()) {
      used.addAndGet(amount);
      return;
    }
    synchronized (this) {
      change(holder, held.getOrDefault(holder, 0L), amount);
    }
  }

  public void release(Holder holder, long amount) {
    force(holder, -amount);
  }

  private void change(Holder holder, long before, long amount) {
    long after = before + amount;
    if (after == 0) {
      held.remove(holder);
    } else {
      held.put(holder, after);
    }
    sumOfShares += Math.min(after, largestShare) - Math.min(before, largestShare);
    used.addAndGet(amount);
  }
}
