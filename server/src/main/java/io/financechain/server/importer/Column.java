package io.financechain.server.importer;

import com.google.common.base.Ascii;
import com.google.common.base.CharMatcher;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a row can say. */
enum Column {
  TYPE("type"),
  ORIGIN("origin", "from"),
  DESTINATION("destination", "to"),
  AMOUNT("amount"),
  IDEMPOTENCY_KEY("idempotencykey"),
  ASSET("asset", "currency"),
  METADATA("metadata");

  /** The two that a file of refused rows has besides. */
  static final String REASON = "refusal_reason";

  static final String REFUSED_AS = "refused_as";

  private static final CharMatcher FILLERS = CharMatcher.whitespace().or(CharMatcher.anyOf("_-"));

  @SuppressWarnings("ImmutableEnumChecker") // It comes from List.of.
  private final List<String> names;

  Column(String... names) {
    this.names = List.of(names);
  }

  /** Returns the column that a heading names, in any case and spacing, or null. */
  static @Nullable Column named(String heading) {
    String name = Ascii.toLowerCase(FILLERS.removeFrom(heading));
    for (Column column : values()) {
      if (column.names.contains(name)) {
        return column;
      }
    }
    return null;
  }

  @Override
  public String toString() {
    return Ascii.toLowerCase(name());
  }
}
