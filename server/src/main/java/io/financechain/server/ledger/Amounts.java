package io.financechain.server.ledger;

import static io.financechain.v1.ErrorReason.INVALID_AMOUNT;

import io.financechain.format.Limits;
import io.financechain.server.refusal.Refusal;
import io.financechain.server.refusal.RefusalException;
import java.math.BigDecimal;
import java.util.regex.Pattern;

/** Checks amounts as callers write them. {@link Asset#parse} then reads one. */
public final class Amounts {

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
  public static void checkSyntax(String field, String text) {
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

  /** As {@link #checkSyntax}, for a number that may be negative. */
  static void checkSigned(String field, String text) {
    checkSyntax(field, text.length() > 1 && text.startsWith("-") ? text.substring(1) : text);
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
