package io.financechain.client;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Divides an amount so that no minor unit is lost or invented. */
public final class Split {
  private static final int MAX_SCALE = 18;

  /** More than an amount of the ledger has, or any share needs. */
  private static final int MAX_DIGITS = 64;

  private Split() {}

  /** As {@link #byShares(BigDecimal, int, List)}, for whole shares such as 70, 20 and 10. */
  public static List<BigDecimal> byShares(BigDecimal amount, int scale, long... shares) {
    return byShares(amount, scale, Arrays.stream(shares).mapToObj(BigDecimal::valueOf).toList());
  }

  /**
   * Returns one part for each share. Each is first rounded down, and the rest then goes out a minor
   * unit at a time from the first. So 1.00 in three equal shares is 0.34, 0.33 and 0.33. A share of
   * zero gets nothing.
   *
   * @param scale that of the amount's asset, such as 2 for USD
   * @throws IllegalArgumentException if the amount is negative or finer than the scale, if a share
   *     is negative, or if none is above zero
   */
  public static List<BigDecimal> byShares(BigDecimal amount, int scale, List<BigDecimal> shares) {
    require(scale >= 0 && scale <= MAX_SCALE, "the scale must be 0 to " + MAX_SCALE);
    require(amount.signum() >= 0 && isShort(amount), "the amount is negative or too long");
    require(
        amount.stripTrailingZeros().scale() <= scale,
        "the amount has more than " + scale + " decimal places");
    require(
        shares.stream().allMatch(share -> share.signum() >= 0 && isShort(share)),
        "a share is negative or too long");
    BigDecimal whole = shares.stream().reduce(BigDecimal.ZERO, BigDecimal::add);
    require(whole.signum() > 0, "at least one share must be above zero");

    BigDecimal units = amount.movePointRight(scale);
    List<BigInteger> floors =
        shares.stream()
            .map(share -> units.multiply(share).divideToIntegralValue(whole).toBigInteger())
            .toList();
    int rest = floors.stream().reduce(units.toBigInteger(), BigInteger::subtract).intValueExact();
    List<BigDecimal> parts = new ArrayList<>(shares.size());
    for (int i = 0; i < shares.size(); i++) {
      int extra = rest > 0 && shares.get(i).signum() > 0 ? 1 : 0;
      rest -= extra;
      parts.add(new BigDecimal(floors.get(i).add(BigInteger.valueOf(extra)), scale));
    }
    return List.copyOf(parts);
  }

  private static boolean isShort(BigDecimal number) {
    return Math.abs((long) number.scale()) <= MAX_DIGITS;
  }

  private static void require(boolean holds, String otherwise) {
    if (!holds) {
      throw new IllegalArgumentException(otherwise);
    }
  }
}
