package io.financechain.junit;

import static java.util.Objects.requireNonNull;

import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.concurrent.atomic.AtomicReference;

/**
 * The server's clock. It stands still until a test moves it, and the code under test may use it
 * too.
 */
public final class LedgerClock extends Clock {
  private final AtomicReference<Instant> now;
  private final ZoneId zone;

  LedgerClock() {
    this(new AtomicReference<>(Instant.now()), ZoneOffset.UTC);
  }

  private LedgerClock(AtomicReference<Instant> now, ZoneId zone) {
    this.now = now;
    this.zone = zone;
  }

  /** Moves it on. Holds that fall due expire before the next call is answered. */
  public void advance(Duration by) {
    if (by.isNegative()) {
      throw new IllegalArgumentException(
          "a ledger's time never goes back; LedgerExtension.startingAt gives an earlier start");
    }
    now.updateAndGet(time -> time.plus(by));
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

  void reset(Instant start) {
    now.set(start);
  }
}
