package io.financechain.server.store;

import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * What fails in a store behind its user's back: the check of its files, or the writing of its
 * derived tables. Any thread may use it.
 */
public final class Faults {
  private volatile @Nullable Throwable latest;
  private volatile Consumer<Throwable> listener = cause -> {};

  Faults() {}

  /** Returns null if nothing has failed. */
  public @Nullable Throwable latest() {
    return latest;
  }

  /** Has a listener, in the place of any before it, told of a fault, even an earlier one. */
  public void listen(Consumer<Throwable> next) {
    listener = next;
    Throwable earlier = latest;
    if (earlier != null) {
      next.accept(earlier);
    }
  }

  public void report(Throwable cause) {
    latest = cause;
    listener.accept(cause);
  }
}
