package io.financechain.server.engine;

import java.time.Instant;
import java.time.InstantSource;
import java.util.concurrent.atomic.AtomicLong;

/** The ledger's time, which never goes back, whatever the clock does. Any thread may ask. */
final class LedgerClock {
  private final InstantSource clock;
  private final AtomicLong latestMicros;

  LedgerClock(InstantSource clock, long latestMicros) {
    this.clock = clock;
    // The formats have no time before the first microsecond of 1970.
    this.latestMicros = new AtomicLong(Math.max(1, latestMicros));
  }

  /** Returns a time that is later than every reading so far. */
  long tickMicros() {
    long before = latestMicros.get();
    return latestMicros.accumulateAndGet(Math.max(before + 1, nowMicros()), Math::max);
  }

  long nowMicros() {
    Instant now = clock.instant();
    return latestMicros.accumulateAndGet(
        now.getEpochSecond() * 1_000_000 + now.getNano() / 1_000, Math::max);
  }
}
