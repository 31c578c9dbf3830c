package io.financechain.load;

import io.financechain.client.IdempotencyKeys;
import java.util.UUID;
import java.util.concurrent.ThreadLocalRandom;

/**
 * How much load to make, and how.
 *
 * @param callers how many calls may be in flight; over HTTP each caller has its own connection
 */
record Shape(int accounts, int callers, int batchSize, Keys keys, Length length, Pace pace) {
  static final Shape DEFAULT =
      new Shape(10_000, 256, 1, Keys.ORDERED, new Length(48, 5, 0), new Pace(0, 0, 0));

  /**
   * When to stop.
   *
   * @param seconds how long the timed part lasts at most
   * @param operations the timed part also ends after this many, if not 0
   */
  record Length(double warmupSeconds, double seconds, long operations) {}

  /**
   * When to call.
   *
   * @param rate calls a second, or 0 for a closed loop
   * @param thinkSeconds each caller's pause between calls
   * @param rampSeconds the time over which the callers start
   */
  record Pace(double rate, double thinkSeconds, double rampSeconds) {}

  /** The kind of idempotency key that each write carries. */
  enum Keys {
    ORDERED,
    RANDOM;

    String next() {
      ThreadLocalRandom random = ThreadLocalRandom.current();
      return this == ORDERED
          ? IdempotencyKeys.next()
          : new UUID(random.nextLong(), random.nextLong()).toString();
    }
  }

  Shape withAccounts(int count) {
    return new Shape(count, callers, batchSize, keys, length, pace);
  }

  Shape withCalls(int inFlight, int size, Keys kind) {
    return new Shape(accounts, inFlight, size, kind, length, pace);
  }

  Shape withCallers(int count) {
    return withCalls(count, batchSize, keys);
  }

  Shape withLength(double warmupSeconds, double seconds, long operations) {
    return new Shape(
        accounts, callers, batchSize, keys, new Length(warmupSeconds, seconds, operations), pace);
  }

  Shape withPace(double rate, double thinkSeconds, double rampSeconds) {
    return new Shape(
        accounts, callers, batchSize, keys, length, new Pace(rate, thinkSeconds, rampSeconds));
  }
}
