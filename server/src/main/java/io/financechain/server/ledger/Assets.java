package io.financechain.server.ledger;

import io.financechain.server.refusal.Refusal;
import io.financechain.server.refusal.RefusalException;
import java.util.Currency;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Asset codes, and the assets that every ledger knows. */
public final class Assets {
  public static final int MAX_SCALE = 18;
  private static final Pattern CODE = Pattern.compile("[A-Z0-9_.-]{1,32}");

  // Codes such as XAU have no scale in ISO 4217, so they are left for users to define.
  private static final Map<String, Asset> CURRENCIES =
      Currency.getAvailableCurrencies().stream()
          .filter(currency -> currency.getDefaultFractionDigits() >= 0)
          .map(
              currency -> Asset.of(currency.getCurrencyCode(), currency.getDefaultFractionDigits()))
          .collect(Collectors.toUnmodifiableMap(Asset::code, asset -> asset));

  private Assets() {}

  /**
   * Returns the ISO 4217 currency as this JDK knows it, or null. The JDK's table changes, so a
   * ledger asks only about a code that it has not used yet.
   */
  public static @Nullable Asset currency(String code) {
    return CURRENCIES.get(code);
  }

  /** Refuses an asset that cannot be defined. */
  public static void check(String code, int scale) {
    checkCode("code", code);
    if (scale < 0 || scale > MAX_SCALE) {
      throw RefusalException.invalid("scale must be 0 to " + MAX_SCALE + ", but is " + scale);
    }
  }

  /** Refuses a code that no asset can have. */
  public static void checkCode(String field, String code) {
    if (!CURRENCIES.containsKey(code) && !CODE.matcher(code).matches()) {
      throw RefusalException.invalid(
          field
              + " must be 1 to 32 capital letters, digits, _ . or -, but is "
              + Refusal.quote(code));
    }
  }

  /** Reads an ISO 4217 code, or CODE:SCALE for any other asset; or refuses the text. */
  public static Asset parse(String text) {
    String[] parts = text.split(":", 2);
    Asset currency = currency(parts[0]);
    if (currency != null
        && (parts.length == 1 || parts[1].equals(Integer.toString(currency.scale())))) {
      return currency;
    }
    if (currency != null || parts.length == 1 || !parts[1].matches("[0-9]{1,2}")) {
      throw RefusalException.invalid(
          Refusal.quote(text)
              + " is neither an ISO 4217 code such as EUR, nor another code with its scale such as POINTS:0");
    }
    int scale = Integer.parseInt(parts[1]);
    check(parts[0], scale);
    return Asset.of(parts[0], scale);
  }
}
