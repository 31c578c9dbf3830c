package io.financechain.server.cli.importer;

import com.google.common.base.CharMatcher;
import io.financechain.server.cli.importer.Choices.Waiver;
import io.financechain.server.refusal.Refusal;
import java.nio.charset.Charset;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Raises the doubts that a well-formed row gives without a look at the ledger. */
final class RowChecks {
  static final String CURRENCY_FLAG = "--ignore-currency";

  private static final String ENCODING_FLAG = "--encoding " + TextCopy.WINDOWS.name();
  private static final String IDS_FLAG = "--allow-odd-ids";

  /** A spreadsheet keeps this many of a number's digits, and makes zeros of the rest. */
  private static final int KEPT_DIGITS = 15;

  private static final List<Column> IDS =
      List.of(Column.ORIGIN, Column.DESTINATION, Column.IDEMPOTENCY_KEY);

  private final TextCopy text;
  private final Choices choices;
  private final Doubts doubts;
  private final Qualifiers qualifiers;

  /** For each column of ids: its first long number, unless one has more than zeros at the end. */
  private final Map<Column, Row> rounded = new EnumMap<>(Column.class);

  private final Set<Column> exact = EnumSet.noneOf(Column.class);

  RowChecks(TextCopy text, Choices choices, DecimalMark mark, Doubts doubts) {
    this.text = text;
    this.choices = choices;
    this.doubts = doubts;
    this.qualifiers = new Qualifiers(mark, doubts);
  }

  void check(Row row, Payment payment) {
    if (!row.misfit().isEmpty() && !choices.waives(Waiver.ODD_ROWS)) {
      doubts.add(
          row.line(),
          row.misfit(),
          "give the row all its cells, with quotes around any that has a comma",
          "--allow-odd-rows");
    }
    IDS.forEach(column -> checkId(row, column));
    qualifiers.check(
        row.withOthers(row.others().stream().filter(cell -> !choices.isDate(cell)).toList()),
        payment);
    String sign = payment.asset().isEmpty() ? null : row.signAgainst(payment.asset());
    if (sign != null) {
      doubts.add(
          row.line(),
          "the amount is in " + sign + ", but the row's asset is " + payment.asset(),
          "mend the row",
          CURRENCY_FLAG);
    }
  }

  /** Raises the doubts that take all rows to see. */
  void finish() {
    rounded.keySet().removeAll(exact);
    rounded.forEach(
        (column, row) ->
            doubtId(
                row, column, "may have been mangled into a number, which keeps only 15 digits"));
  }

  private void checkId(Row row, Column column) {
    String id = row.get(column);
    if (text.isGuessed() && !CharMatcher.ascii().matchesAllOf(id)) {
      if (!doubts.has(ENCODING_FLAG)) {
        doubts.add(
            row.line(),
            "the file is not Unicode, so its encoding is a guess, and the %s is %s"
                .formatted(column, readings(id)),
            "name the right one with --encoding (the same as then, if the file was imported before)",
            ENCODING_FLAG);
      }
      return;
    }
    if (choices.waives(Waiver.ODD_IDS)) {
      return;
    }
    if (id.length() > KEPT_DIGITS && CharMatcher.inRange('0', '9').matchesAllOf(id)) {
      rounded.putIfAbsent(column, row);
      if (id.startsWith("0") || !CharMatcher.is('0').matchesAllOf(id.substring(KEPT_DIGITS))) {
        exact.add(column);
      }
    }
    String cause = MangledIds.cause(id, column == Column.IDEMPOTENCY_KEY);
    if (cause != null) {
      doubtId(row, column, cause);
    }
  }

  private void doubtId(Row row, Column column, String cause) {
    doubts.add(
        row.line(),
        column + " " + Refusal.quote(row.get(column)) + " " + cause,
        "mend it",
        IDS_FLAG);
  }

  private static String readings(String id) {
    byte[] bytes = id.getBytes(TextCopy.WINDOWS);
    return Stream.of("windows-1252", "MacRoman", "windows-1250", "windows-1251", "IBM850")
        .map(name -> Refusal.quote(new String(bytes, Charset.forName(name))) + " in " + name)
        .collect(Collectors.joining(", "));
  }
}
