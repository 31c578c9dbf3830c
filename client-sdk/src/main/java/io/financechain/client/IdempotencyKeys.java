package io.financechain.client;

import java.security.SecureRandom;
import java.util.UUID;

/** Makes idempotency keys. */
public final class IdempotencyKeys {
  private static final SecureRandom RANDOM = new SecureRandom();
  private static final int COUNTER_BITS = 32;

  private static long millis;
  private static long random;
  private static long counter;

  private IdempotencyKeys() {}

  /**
   * Returns a new UUID of version 7 (RFC 9562), later than any that this process made before. A
   * ledger stores keys that come in order much faster than random ones. They are unique, not
   * secret.
   */
  public static String next() {
    return nextUuid().toString();
  }

  /** Each millisecond draws 73 random bits, and its keys count up from them. */
  private static synchronized UUID nextUuid() {
    long now = System.currentTimeMillis();
    if (now > millis || counter >>> COUNTER_BITS != 0) {
      millis = Math.max(now, millis + 1);
      random = RANDOM.nextLong();
      counter = RANDOM.nextInt(Integer.MAX_VALUE);
    }
    long high = millis << 16 | 0x7000 | (random & 0xfff);
    long low = Long.MIN_VALUE | (random >>> 34) << COUNTER_BITS | counter++;
    return new UUID(high, low);
  }
}
