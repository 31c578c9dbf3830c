package io.financechain.format;

import com.google.protobuf.Duration;
import com.google.protobuf.Timestamp;

/** Converts between protobuf's times and the whole microseconds that the ledger counts in. */
public final class Micros {
  private static final long PER_SECOND = 1_000_000;
  private static final int NANOS = 1_000;

  private Micros() {}

  /** Returns the microseconds since 1970, rounded down. */
  public static long of(Timestamp time) {
    return join(time.getSeconds(), Math.floorDiv(time.getNanos(), NANOS));
  }

  /** Returns the microseconds, rounded up. */
  public static long of(Duration duration) {
    return join(duration.getSeconds(), -Math.floorDiv(-(long) duration.getNanos(), NANOS));
  }

  /** Returns the time that many microseconds after 1970. */
  public static Timestamp toTimestamp(long micros) {
    return Timestamp.newBuilder()
        .setSeconds(Math.floorDiv(micros, PER_SECOND))
        .setNanos((int) Math.floorMod(micros, PER_SECOND) * NANOS)
        .build();
  }

  /** Returns a duration of that many microseconds. */
  public static Duration toDuration(long micros) {
    return Duration.newBuilder()
        .setSeconds(micros / PER_SECOND)
        .setNanos((int) (micros % PER_SECOND) * NANOS)
        .build();
  }

  /** For hashing, where rounding would let two different times pass as one. */
  static long exactly(long seconds, int nanos) {
    long micros = join(seconds, nanos / NANOS);
    if (nanos % NANOS != 0 || micros <= 0) {
      throw new IllegalArgumentException("a time is not a positive whole number of microseconds");
    }
    return micros;
  }

  private static long join(long seconds, long micros) {
    try {
      return Math.addExact(Math.multiplyExact(seconds, PER_SECOND), micros);
    } catch (ArithmeticException e) {
      throw new IllegalArgumentException("a time of " + seconds + " seconds is out of range", e);
    }
  }
}
