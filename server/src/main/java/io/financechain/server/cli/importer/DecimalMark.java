package io.financechain.server.cli.importer;

import com.google.common.base.Ascii;
import io.financechain.format.Limits;
import java.math.BigDecimal;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A decimal mark, and how amounts are written with it. */
public enum DecimalMark {
  POINT('.', ','),
  COMMA(',', '.');

  private static final String SPACES_AND_APOSTROPHES = " \u00a0\u2009\u202f'\u2019";

  private final char sign;
  private final Pattern amount;

  DecimalMark(char sign, char other) {
    this.sign = sign;
    // Thousands are in threes, or in India in twos before the last three; and the sign stays the
    // same.
    String grouped =
        "[1-9][0-9]{0,2}(?<by>["
            + other
            + SPACES_AND_APOSTROPHES
            + "])(?:(?:[0-9]{3}\\k<by>)*|(?:[0-9]{2}\\k<by>)*)[0-9]{3}";
    this.amount =
        Pattern.compile(
            "\\+?(?=[.,]?[0-9])(?<whole>[0-9]*|"
                + grouped
                + ")(?:["
                + sign
                + "](?<fraction>[0-9]+))?");
  }

  /** Returns what a text means under this mark, or null if it is no amount then. */
  @Nullable BigDecimal read(String text) {
    Matcher parts = amount.matcher(text);
    if (text.length() > 2 * Limits.AMOUNT_CHARACTERS || !parts.matches()) {
      return null;
    }
    String whole =
        parts.group("by") == null
            ? parts.group("whole")
            : parts.group("whole").replace(parts.group("by"), "");
    return new BigDecimal(
        parts.group("fraction") == null ? whole : whole + "." + parts.group("fraction"));
  }

  /** Writes an amount so that it cannot be taken for thousands. */
  String write(BigDecimal value) {
    return (value.scale() == 3 ? value.setScale(4) : value).toPlainString().replace('.', sign);
  }

  @Override
  public String toString() {
    return Ascii.toLowerCase(name());
  }
}
