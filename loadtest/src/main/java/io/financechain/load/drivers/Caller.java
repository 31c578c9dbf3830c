package io.financechain.load.drivers;

import static java.util.Objects.requireNonNull;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** One user, who has one call in flight at a time. Only the driver's thread touches it. */
public abstract class Caller {
  /** When its call was due, or when its pause ends. */
  long dueNanos;

  @Nullable Driver driver;

  private long successes;
  private long refusals;
  private long shed;
  private long errors;

  Caller() {}

  /** Begins a call, whose {@link #end} comes in a later turn of the loop. */
  abstract void call(EventLoop loop);

  final void end(Counts outcome) {
    successes += outcome.successes();
    refusals += outcome.refusals();
    shed += outcome.shed();
    errors += outcome.errors();
    requireNonNull(driver).ended(this);
  }

  /** Returns how all the operations of some callers have ended so far. */
  public static Counts counts(List<Caller> callers) {
    return callers.stream()
        .map(caller -> new Counts(caller.successes, caller.refusals, caller.shed, caller.errors))
        .reduce(Counts.NONE, Counts::plus);
  }
}
