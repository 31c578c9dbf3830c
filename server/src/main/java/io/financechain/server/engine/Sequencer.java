package io.financechain.server.engine;

import java.time.Instant;
import java.time.InstantSource;
import org.jspecify.annotations.Nullable;

/** Hands out sequences and times together, so that a later sequence never has an earlier time. */
final class Sequencer {
  private final InstantSource clock;
  private long sequence;
  private long timeMicros;

  record Stamp(long sequence, long timeMicros) {}

  Sequencer(InstantSource clock, long sequence, long timeMicros) {
    this.clock = clock;
    this.sequence = sequence;
    this.timeMicros = timeMicros;
  }

  /** Returns the ledger's time. No later stamp has an earlier one, whatever the clock does. */
  synchronized long nowMicros() {
    Instant now = clock.instant();
    timeMicros = Math.max(timeMicros, now.getEpochSecond() * 1_000_000 + now.getNano() / 1_000);
    // The formats have no time before the first microsecond of 1970.
    timeMicros = Math.max(timeMicros, 1);
    return timeMicros;
  }

  /** Takes the next sequence; or takes none and returns null, if the deadline has come. */
  synchronized @Nullable Stamp next(long deadlineMicros) {
    long now = nowMicros();
    if (now >= deadlineMicros) {
      return null;
    }
    sequence++;
    return new Stamp(sequence, now);
  }

  synchronized long lastSequence() {
    return sequence;
  }
}
