package io.financechain.server.gateway;

import com.google.common.base.Ascii;
import com.google.common.base.CharMatcher;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.financechain.server.refusal.Refusal;
import io.financechain.server.refusal.RefusalException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The fields of `/v1` that a request to an original route has, in its body or its query and in any
 * usual spelling. To ignore one could move other money, or the same twice.
 */
record Conditions(List<Given> given) {
  static final String ASSET = "asset";
  static final String KEY = "idempotency_key";
  static final String LEDGER_ID = "expected_ledger_id";

  private static final String LEDGER = "ledger";
  private static final CharMatcher SEPARATORS = CharMatcher.anyOf("_- ");
  private static final Map<String, String> FIELDS =
      Map.of(
          "asset", ASSET,
          "assetcode", ASSET,
          "currency", ASSET,
          "currencycode", ASSET,
          "idempotencykey", KEY,
          "expectedledgerid", LEDGER_ID,
          "ledger", LEDGER);

  /**
   * One of them, under the name that the caller gave it.
   *
   * @param value null if it is no text
   */
  record Given(String name, @Nullable String value) {}

  static boolean includes(String name) {
    return field(name) != null;
  }

  static Conditions of(Map<String, String> pairs) {
    return new Conditions(List.of()).and(pairs);
  }

  Conditions and(Map<String, String> pairs) {
    List<Given> all = new ArrayList<>(given);
    pairs.forEach(
        (name, value) -> {
          if (includes(name)) {
            all.add(new Given(name, value));
          }
        });
    return new Conditions(all);
  }

  /** Returns a field's value, or empty. Its spellings must agree. */
  String get(String field) {
    String found = "";
    String foundAs = "";
    for (Given one : given) {
      if (!field.equals(field(one.name()))) {
        continue;
      }
      if (one.value() == null) {
        throw RefusalException.invalid(Refusal.quote(one.name()) + " must be a string");
      }
      String value = field.equals(ASSET) ? Ascii.toUpperCase(one.value().strip()) : one.value();
      if (found.isEmpty()) {
        found = value;
        foundAs = one.name();
      } else if (!value.isEmpty() && !value.equals(found)) {
        throw RefusalException.invalid(
            Refusal.quote(foundAs) + " and " + Refusal.quote(one.name()) + " differ");
      }
    }
    return found;
  }

  /** The original routes know one ledger, and must not act on it when another was meant. */
  @CanIgnoreReturnValue
  Conditions requireDefaultLedger() {
    String ledger = get(LEDGER);
    if (!ledger.isEmpty() && !ledger.equals("default")) {
      throw RefusalException.invalid(
          "this route serves only the default ledger; use /v1 for another");
    }
    return this;
  }

  private static @Nullable String field(String name) {
    return FIELDS.get(Ascii.toLowerCase(SEPARATORS.removeFrom(name)));
  }
}
