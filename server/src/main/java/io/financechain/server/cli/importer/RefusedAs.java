package io.financechain.server.cli.importer;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Splitter;
import com.google.common.hash.Hashing;
import io.financechain.server.ledger.Names;
import io.financechain.server.refusal.Refusal;
import io.financechain.server.refusal.RefusalException;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The cell `refused_as` of a refused row. It holds the key under which the row is posted next,
 * which follows from the key that it used up. So however many files of refused rows come to hold
 * that row, it is paid once.
 *
 * <p>After that come those of the row's ids that a spreadsheet would turn into other numbers, and
 * last a word if {@link CellGuard} has changed any of its cells.
 */
final class RefusedAs {
  static final String GUARDED = "/guarded";

  private static final List<Column> IDS = List.of(Column.ORIGIN, Column.DESTINATION);
  private static final Pattern FORM = Pattern.compile("retry-[0-9a-f]{32}(/[0-9]+)*");
  private static final Pattern FRAGILE = Pattern.compile("0[0-9]+|[0-9]{16,}");
  private static final MathContext SPREADSHEET = new MathContext(15, RoundingMode.DOWN);

  private RefusedAs() {}

  static String keyAfter(String usedKey) {
    return "retry-" + Hashing.sha256().hashString(usedKey, UTF_8).toString().substring(0, 32);
  }

  static String of(Row row, String usedKey) {
    return Stream.concat(
            Stream.of(keyAfter(usedKey)),
            IDS.stream().map(row::get).filter(FRAGILE.asMatchPredicate()))
        .collect(Collectors.joining("/"));
  }

  /** Returns a row's key, or empty if it was never refused. Throws if it was mangled since. */
  static String retryKey(Row row) {
    String whole = row.other(Column.REFUSED_AS);
    if (whole.isEmpty()) {
      return "";
    }
    String cell = whole.replaceFirst(GUARDED + "$", "");
    if (cell.length() > 3 * Names.MAX_BYTES || !FORM.matcher(cell).matches()) {
      throw RefusalException.invalid(
          Column.REFUSED_AS + " was changed; leave it as it was written");
    }
    List<String> parts = Splitter.on('/').splitToList(cell);
    List<String> ids = parts.subList(1, parts.size());
    for (String was : ids) {
      for (Column column : IDS) {
        if (IDS.stream().map(row::get).noneMatch(was::equals)
            && isAsASpreadsheetLeaves(was, row.get(column))) {
          throw RefusalException.invalid(
              column
                  + " "
                  + Refusal.quote(row.get(column))
                  + " was "
                  + was
                  + ", and a spreadsheet has taken it for a number; mend the file as text");
        }
      }
    }
    return parts.get(0);
  }

  private static boolean isAsASpreadsheetLeaves(String was, String now) {
    return new BigDecimal(was, SPREADSHEET).toPlainString().equals(now);
  }
}
