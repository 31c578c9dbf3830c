package io.financechain.server.ledger;

import java.math.BigInteger;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * A count of an asset's minor units, as a signed 128-bit integer. Sums wrap around, so the rules
 * ask {@link #overflowsWith} before they approve one.
 */
public record Amount(long high, long low) implements Comparable<Amount> {
  public static final Amount ZERO = new Amount(0, 0);
  public static final Amount MAX = new Amount(Long.MAX_VALUE, -1);

  /** Returns that many minor units. */
  public static Amount of(long units) {
    return new Amount(units >> (Long.SIZE - 1), units);
  }

  /** Returns that many minor units, or null if they do not fit. */
  public static @Nullable Amount of(BigInteger units) {
    return units.bitLength() >= 2 * Long.SIZE
        ? null
        : new Amount(units.shiftRight(Long.SIZE).longValue(), units.longValue());
  }

  public Amount plus(Amount other) {
    long sum = low + other.low;
    return new Amount(high + other.high + (Long.compareUnsigned(sum, low) < 0 ? 1 : 0), sum);
  }

  public Amount minus(Amount other) {
    long borrow = Long.compareUnsigned(low, other.low) < 0 ? 1 : 0;
    return new Amount(high - other.high - borrow, low - other.low);
  }

  /** Returns whether the sum of the two would not fit. */
  public boolean overflowsWith(Amount other) {
    long sum = plus(other).high;
    return ((high ^ sum) & (other.high ^ sum)) < 0;
  }

  public boolean isZero() {
    return (high | low) == 0;
  }

  public boolean isNegative() {
    return high < 0;
  }

  public boolean exceeds(Amount other) {
    return compareTo(other) > 0;
  }

  /** Returns whether {@link #low} alone is the count. */
  public boolean fitsLong() {
    return high == low >> (Long.SIZE - 1);
  }

  public BigInteger units() {
    return fitsLong()
        ? BigInteger.valueOf(low)
        : new BigInteger(ByteBuffer.allocate(2 * Long.BYTES).putLong(high).putLong(low).array());
  }

  @Override
  public int compareTo(Amount other) {
    return high != other.high
        ? Long.compare(high, other.high)
        : Long.compareUnsigned(low, other.low);
  }
}
