package io.financechain.junit;

import static java.util.Objects.requireNonNull;

import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.concurrent.atomic.AtomicReference;

/**
 * The server's clock. It stands still until a test moves it, and the code under test may use it
 * too.
 */
public final class LedgerClock extends Clock {
  private final AtomicReference<Instant> now;
  private final ZoneId zone;

  LedgerClock() {
    this(new AtomicReference<>(), ZoneOffset.UTC);
    reset();
  }

  private LedgerClock(AtomicReference<Instant> now, ZoneId zone) {
    this.now = now;
    this.zone = zone;
  }

  /** Moves it on. Holds that fall due expire before the next call is answered. */
  public void advance(Duration by) {
    if (by.isNegative()) {
      throw new IllegalArgumentException(
          "the clock cannot advance by " + by + "; set it before the test's first call");
    }
    now.updateAndGet(time -> time.plus(by));
  }

  /**
   * Sets it. A ledger's time never goes back, so set an earlier one before the test's first call.
   */
  public void set(Instant time) {
    now.set(time);
  }

  @Override
  public Instant instant() {
    return requireNonNull(now.get());
  }

  @Override
  public ZoneId getZone() {
    return zone;
  }

  @Override
  public Clock withZone(ZoneId other) {
    return new LedgerClock(now, other);
  }

  void reset() {
    set(Instant.now().truncatedTo(ChronoUnit.SECONDS));
  }
}
