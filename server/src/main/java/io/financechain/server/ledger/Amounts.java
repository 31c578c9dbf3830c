package io.financechain.server.ledger;

import static io.financechain.v1.ErrorReason.INVALID_AMOUNT;

import io.financechain.format.Limits;
import io.financechain.server.refusal.Refusal;
import io.financechain.server.refusal.RefusalException;
import io.financechain.v1.Asset;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.regex.Pattern;

/**
 * Exact amounts. Each is a {@link BigDecimal} at its asset's scale whose count of minor units fits
 * a signed 128-bit integer.
 */
public final class Amounts {

  /** Any number with this many digits fits, and counting digits allocates nothing. */
  private static final int DIGITS_THAT_FIT = 38;

  private static final Pattern NUMBER =
      Pattern.compile("[+-]?([0-9]+\\.?[0-9]*|\\.[0-9]+)([eE][+-]?[0-9]+)?");

  private Amounts() {}

  /**
   * Writes a number without a plus or an exponent. What is no number, or too long, is left to be
   * refused later.
   */
  public static String withoutExponent(String amount) {
    if (amount.length() > Limits.AMOUNT_CHARACTERS || !NUMBER.matcher(amount).matches()) {
      return amount;
    }
    try {
      BigDecimal value = new BigDecimal(amount);
      if (Math.abs((long) value.scale()) <= Limits.AMOUNT_CHARACTERS) {
        return value.toPlainString();
      }
    } catch (NumberFormatException e) {
      // The exponent does not fit an int, so it is out of range like any large one.
    }
    throw refuse("amount " + amount + " has an exponent that is out of range");
  }

  /** Refuses text that is not digits with an optional fraction. */
  static void checkSyntax(String field, String text) {
    if (text.isEmpty()) {
      throw refuse(field + " is required");
    }
    if (text.length() > Limits.AMOUNT_CHARACTERS) {
      throw refuse(field + " is past the limit of " + Limits.AMOUNT_CHARACTERS + " characters");
    }
    if (!isDecimal(text)) {
      String cause =
          text.startsWith("-") && isDecimal(text.substring(1))
              ? " must not be negative"
              : " must be a decimal such as 10.50";
      throw refuse(field + cause + ", but is " + Refusal.quote(text));
    }
  }

  /** Returns well-formed text as an amount of the asset, or refuses it. It never rounds. */
  static BigDecimal of(String field, String text, Asset asset) {
    BigDecimal amount = new BigDecimal(text);
    if (amount.scale() > asset.getScale()
        && amount.stripTrailingZeros().scale() > asset.getScale()) {
      throw refuse(
          "%s %s has more than the %s decimal places of %s"
              .formatted(field, text, asset.getScale(), asset.getCode()));
    }
    amount = amount.setScale(asset.getScale(), RoundingMode.UNNECESSARY);
    if (!fits(amount)) {
      throw refuse(field + " " + text + " is too large: its minor units overflow 128 bits");
    }
    return amount;
  }

  static boolean fits(BigDecimal amount) {
    return amount.precision() <= DIGITS_THAT_FIT || amount.unscaledValue().bitLength() < 128;
  }

  /** Returns an amount as the API shows it and as it is hashed. */
  public static String print(BigDecimal amount) {
    // Up to this scale toString gives no exponent, and it is faster and keeps its result.
    return amount.scale() <= 6 ? amount.toString() : amount.toPlainString();
  }

  /** Returns zero at a scale. */
  public static BigDecimal zero(int scale) {
    return BigDecimal.valueOf(0, scale);
  }

  private static boolean isDecimal(String text) {
    int point = text.indexOf('.');
    return point < 0
        ? isDigits(text, 0, text.length())
        : isDigits(text, 0, point) && isDigits(text, point + 1, text.length());
  }

  private static boolean isDigits(String text, int from, int to) {
    for (int i = from; i < to; i++) {
      if (text.charAt(i) < '0' || text.charAt(i) > '9') {
        return false;
      }
    }
    return from < to;
  }

  private static RefusalException refuse(String message) {
    return new RefusalException(INVALID_AMOUNT, message);
  }
}
