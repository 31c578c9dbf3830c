package io.financechain.server.cli.importer;

import com.google.common.base.CharMatcher;
import java.math.BigDecimal;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A row as text, with no space around its cells.
 *
 * @param cells those that are posted and not empty. The amount is without its currency
 * @param others the rest, with the empty ones
 * @param amountIsPlain whether the format itself says that the amount has a decimal point
 * @param assetIsKeyed whether the asset is from the column's own heading, as only that counts for
 *     the rows' keys
 * @param signs the codes and symbols of currencies beside the amount and in its heading
 * @param misfit why its cells may have slipped from their columns, or empty
 * @param fault what is wrong with the row's form, or empty
 */
record Row(
    long line,
    Map<Column, String> cells,
    List<Cell> others,
    boolean amountIsPlain,
    boolean assetIsKeyed,
    List<String> signs,
    String misfit,
    String fault) {
  private static final CharMatcher SPACE =
      CharMatcher.whitespace().or(CharMatcher.is('\u200b')).precomputed();

  /** What kind of value a format says that a cell has. */
  enum Form {
    TEXT,
    NUMBER,
    /** An object, a list or a truth value. */
    OTHER
  }

  /** A value under its heading. */
  record Cell(Heading heading, String text, Form form) {}

  static Row bad(long line, String fault) {
    return new Row(line, Map.of(), List.of(), false, false, List.of(), "", fault);
  }

  static String trim(String cell) {
    return SPACE.trimFrom(cell);
  }

  Row withMisfit(String cause) {
    return new Row(line, cells, others, amountIsPlain, assetIsKeyed, signs, cause, fault);
  }

  Row withOthers(List<Cell> changed) {
    return new Row(line, cells, changed, amountIsPlain, assetIsKeyed, signs, misfit, fault);
  }

  String get(Column column) {
    return cells.getOrDefault(column, "");
  }

  /** Returns what the row has under a heading that is not posted. */
  String other(String heading) {
    String text = "";
    for (Cell cell : others) {
      if (cell.heading.text().equals(heading) && !cell.text.isEmpty()) {
        text = text.isEmpty() ? cell.text : text + " " + cell.text;
      }
    }
    return text;
  }

  /** Returns the amount, or null if it is none under the mark. */
  @Nullable BigDecimal amount(DecimalMark mark) {
    return (amountIsPlain ? DecimalMark.POINT : mark).read(get(Column.AMOUNT));
  }

  /** Returns the sign that rules out an asset, or null if all agree with it. */
  @Nullable String signAgainst(String asset) {
    return signs.stream()
        .filter(sign -> !sign.equals(asset) && !Currencies.meanings(sign).contains(asset))
        .findFirst()
        .orElse(null);
  }
}
