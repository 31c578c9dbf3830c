package io.financechain.server.importer;

import com.google.common.base.CharMatcher;
import java.math.BigDecimal;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A row as text, with no space around its cells.
 *
 * @param cells those that are not empty
 * @param others those under headings that mean nothing here
 * @param amountIsPlain whether the format itself says that the amount has a decimal point
 * @param fault what is wrong with the row's form, or empty
 */
record Row(
    long line,
    Map<Column, String> cells,
    Map<String, String> others,
    boolean amountIsPlain,
    String fault) {
  private static final CharMatcher SPACE =
      CharMatcher.whitespace().or(CharMatcher.is('\u200b')).precomputed();

  static Row bad(long line, String fault) {
    return new Row(line, Map.of(), Map.of(), false, fault);
  }

  static String trim(String cell) {
    return SPACE.trimFrom(cell);
  }

  String get(Column column) {
    return cells.getOrDefault(column, "");
  }

  /** Returns the amount, or null if it is none under the mark. */
  @Nullable BigDecimal amount(Mark mark) {
    return (amountIsPlain ? Mark.POINT : mark).read(get(Column.AMOUNT));
  }
}
