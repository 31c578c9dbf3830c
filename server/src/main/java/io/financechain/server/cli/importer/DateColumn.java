package io.financechain.server.cli.importer;

import com.google.common.base.CharMatcher;
import io.financechain.server.refusal.Refusal;
import io.financechain.server.refusal.RefusalException;
import java.io.IOException;
import java.time.Instant;
import java.time.format.DateTimeFormatter;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Collectors;

/**
 * The column that dates a file's rows. Its cells stay among those that are not posted, so that all
 * which rests on them is as in a run without dates.
 */
final class DateColumn {
  private static final int MAX_NAMED_HEADINGS = 20;

  private final Choices.Dating dating;
  private final DateFormat format;

  private DateColumn(Choices.Dating dating, DateFormat format) {
    this.dating = dating;
    this.format = format;
  }

  /** Reads the whole file, and throws {@link BadFileException} unless that settles its dates. */
  static DateColumn of(Layout layout, Choices.Dating dating) throws IOException {
    DateOrderFinder finder = new DateOrderFinder();
    Set<String> headings = new TreeSet<>();
    AtomicBoolean hasRows = new AtomicBoolean();
    AtomicBoolean hasColumn = new AtomicBoolean();
    layout.read(
        row -> {
          hasRows.compareAndSet(false, row.fault().isEmpty());
          for (Row.Cell cell : row.others()) {
            hasColumn.compareAndSet(false, dating.names(cell));
            if (headings.size() < MAX_NAMED_HEADINGS && !cell.heading().text().isEmpty()) {
              headings.add(Refusal.quote(cell.heading().text()));
            }
          }
          if (dating.format() == null) {
            finder.see(row.line(), textOf(row, dating));
          }
        });
    if (hasRows.get() && !hasColumn.get()) {
      throw new BadFileException(
          "--date-column names %s, and %s"
              .formatted(
                  Refusal.quote(dating.column()),
                  headings.isEmpty()
                      ? "the file has no column besides those of its payments"
                      : "the columns besides those of the payments are "
                          + String.join(", ", headings)));
    }
    return new DateColumn(
        dating, dating.format() != null ? dating.format() : DateFormat.of(finder.order()));
  }

  /** Throws {@link RefusalException} for a row that has none. */
  WrittenDate read(Row row) {
    String text = textOf(row, dating);
    if (text.isEmpty()) {
      throw RefusalException.invalid("the date is missing from " + Refusal.quote(dating.column()));
    }
    // A file of refused rows has its dates in ISO 8601, whatever the first file had.
    boolean isOurs = !row.other(Column.REFUSED_AS).isEmpty() && text.matches("[0-9]{4}-.*T.*");
    WrittenDate date = (isOurs ? DateFormat.of(DateOrder.YEAR_FIRST) : format).read(text);
    if (date == null) {
      throw RefusalException.invalid(
          Refusal.quote(text)
              + (dating.format() != null
                  ? " is not a date as --date-format " + format + " has it"
                  : " is not a date such as 2026-01-31 or 31 Jan 2026 14:30 +01:00; --date-format takes the pattern of any other form"));
    }
    return date;
  }

  Instant momentOf(Row row) {
    return read(row).in(dating.zone());
  }

  /** Returns a row whose date needs no other row and no flag to settle it. */
  Row inIso(Row row) {
    String date =
        DateTimeFormatter.ISO_OFFSET_DATE_TIME.format(momentOf(row).atZone(dating.zone()));
    return row.withOthers(
        row.others().stream()
            .map(
                cell ->
                    dating.names(cell) && !cell.text().isEmpty()
                        ? new Row.Cell(cell.heading(), date, Row.Form.TEXT)
                        : cell)
            .toList());
  }

  private static String textOf(Row row, Choices.Dating dating) {
    return row.others().stream()
        .filter(cell -> dating.names(cell) && !cell.text().isEmpty())
        .map(cell -> CharMatcher.whitespace().collapseFrom(cell.text(), ' '))
        .collect(Collectors.joining(" and "));
  }
}
