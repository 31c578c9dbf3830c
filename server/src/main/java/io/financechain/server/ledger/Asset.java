package io.financechain.server.ledger;

import static com.google.common.base.Preconditions.checkArgument;

import com.google.common.collect.Interner;
import com.google.common.collect.Interners;
import java.math.BigDecimal;
import org.jspecify.annotations.Nullable;

/**
 * What an account holds. There is one instance for each code and scale, so a million accounts share
 * it.
 */
public final class Asset {
  private static final Interner<Asset> INSTANCES = Interners.newWeakInterner();
  private static final int DIGITS_IN_A_LONG = 18;

  private final String code;
  private final int scale;

  private Asset(String code, int scale) {
    this.code = code;
    this.scale = scale;
  }

  /** Throws {@link IllegalArgumentException} for a scale that no asset has. */
  public static Asset of(String code, int scale) {
    checkArgument(scale >= 0 && scale <= Assets.MAX_SCALE, "no asset has the scale %s", scale);
    return INSTANCES.intern(new Asset(code, scale));
  }

  public String code() {
    return code;
  }

  /** Returns its number of decimal places. */
  public int scale() {
    return scale;
  }

  /**
   * Reads text that has passed {@link Amounts#checkSyntax}. It never rounds: it returns null for an
   * amount that is too fine or too large.
   */
  public @Nullable Amount parse(String text) {
    int point = text.indexOf('.');
    int places = point < 0 ? 0 : text.length() - point - 1;
    if (places > scale || text.length() + scale - places > DIGITS_IN_A_LONG) {
      return exactly(new BigDecimal(text));
    }
    long units = 0;
    for (int i = 0; i < text.length(); i++) {
      units = i == point ? units : 10 * units + (text.charAt(i) - '0');
    }
    for (int i = places; i < scale; i++) {
      units *= 10;
    }
    return Amount.of(units);
  }

  /** Returns a number as an amount, or null if it is too fine or too large. */
  public @Nullable Amount exactly(BigDecimal number) {
    return isTooFine(number) ? null : Amount.of(number.setScale(scale).unscaledValue());
  }

  boolean isTooFine(BigDecimal number) {
    return number.stripTrailingZeros().scale() > scale;
  }

  /** Returns an amount at this scale. */
  public BigDecimal decimal(Amount amount) {
    return amount.fitsLong()
        ? BigDecimal.valueOf(amount.low(), scale)
        : new BigDecimal(amount.units(), scale);
  }

  /** Returns an amount as the API shows it and as it is hashed. */
  public String print(Amount amount) {
    return decimal(amount).toPlainString();
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return this == other
        || (other instanceof Asset asset && scale == asset.scale && code.equals(asset.code));
  }

  @Override
  public int hashCode() {
    return 31 * code.hashCode() + scale;
  }

  /** Returns it as CODE:SCALE. */
  @Override
  public String toString() {
    return code + ":" + scale;
  }
}
