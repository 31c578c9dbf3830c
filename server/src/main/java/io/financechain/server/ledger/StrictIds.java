package io.financechain.server.ledger;

import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The ids that a strict ledger does not open. */
final class StrictIds {
  /**
   * Unicode's default-ignorable code points, its spaces but the plain one, and the few others that
   * print as nothing. They are listed here, as an audit must not depend on its JDK's tables.
   */
  private static final Pattern INVISIBLE =
      Pattern.compile(
          "[\\x{A0}\\x{AD}\\x{34F}\\x{61C}\\x{115F}\\x{1160}\\x{1680}\\x{17B4}\\x{17B5}"
              + "\\x{180B}-\\x{180F}\\x{2000}-\\x{200F}\\x{2028}-\\x{202F}\\x{205F}-\\x{206F}"
              + "\\x{2800}\\x{3000}\\x{3164}\\x{FE00}-\\x{FE0F}\\x{FEFF}\\x{FFA0}\\x{FFF0}-\\x{FFFC}"
              + "\\x{13430}-\\x{1343F}\\x{1BCA0}-\\x{1BCA3}\\x{1D173}-\\x{1D17A}\\x{E0000}-\\x{E0FFF}]");

  private StrictIds() {}

  /** Returns what is wrong with an id, or null. */
  static @Nullable String fault(String id) {
    if (id.equals(".") || id.equals("..")) {
      return "cannot be reached by HTTP clients";
    }
    Matcher invisible = INVISIBLE.matcher(id);
    return invisible.find()
        ? String.format(
            Locale.ROOT, "has the invisible character U+%04X", id.codePointAt(invisible.start()))
        : null;
  }
}
