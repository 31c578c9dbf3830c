package io.financechain.load;

import io.financechain.client.IdempotencyKeys;
import java.util.UUID;
import java.util.concurrent.ThreadLocalRandom;

/**
 * How much load to make, and how.
 *
 * @param callers how many calls may be in flight; over HTTP each caller has its own connection
 * @param seconds how long the timed part lasts at most
 * @param operations the timed part also ends after this many, if not 0
 * @param rate calls a second, or 0 for a closed loop
 * @param thinkSeconds each caller's pause between calls
 * @param rampSeconds the time over which the callers start
 */
record Shape(
    int accounts,
    int callers,
    int batchSize,
    Keys keys,
    double warmupSeconds,
    double seconds,
    long operations,
    double rate,
    double thinkSeconds,
    double rampSeconds) {
  static final Shape DEFAULT = new Shape(10_000, 256, 1, Keys.ORDERED, 45, 5, 0, 0, 0, 0);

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
    return new Shape(
        count,
        callers,
        batchSize,
        keys,
        warmupSeconds,
        seconds,
        operations,
        rate,
        thinkSeconds,
        rampSeconds);
  }

  Shape withCalls(int inFlight, int size, Keys kind) {
    return new Shape(
        accounts,
        inFlight,
        size,
        kind,
        warmupSeconds,
        seconds,
        operations,
        rate,
        thinkSeconds,
        rampSeconds);
  }

  Shape withCallers(int count) {
    return withCalls(count, batchSize, keys);
  }

  Shape withLength(double warmup, double limit, long count) {
    return new Shape(
        accounts, callers, batchSize, keys, warmup, limit, count, rate, thinkSeconds, rampSeconds);
  }

  Shape withPace(double callsPerSecond, double think, double ramp) {
    return new Shape(
        accounts,
        callers,
        batchSize,
        keys,
        warmupSeconds,
        seconds,
        operations,
        callsPerSecond,
        think,
        ramp);
  }
}
