package io.financechain.server.cli.importer;

import io.financechain.server.cli.importer.Heading.Rank;
import io.financechain.server.cli.importer.Row.Cell;
import io.financechain.server.cli.importer.Row.Form;
import io.financechain.v1.Transaction;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.commons.csv.CSVException;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;
import org.jspecify.annotations.Nullable;

/** Rows under a header. What the first reading finds of them all settles how later ones go. */
final class CsvLayout implements Layout {
  private final TextCopy text;
  private final Choices choices;
  private final CsvHeader header;
  private final List<Heading> headings;
  private final List<String> names;
  private final Map<Integer, Heading> unnamed = new HashMap<>();
  private final RowShapes shapes;

  /** The headings with a cell that is not posted. */
  private final Set<String> unposted = new HashSet<>();

  private boolean wasRead;

  private CsvLayout(TextCopy text, Choices choices, CsvHeader header) throws IOException {
    this.text = text;
    this.choices = choices;
    this.header = header;
    this.headings = header.headings();
    this.names = headings.stream().map(Heading::text).toList();
    this.shapes =
        new RowShapes(
            headings,
            header.amount(),
            header.format().getDelimiterString().equals(","),
            text.endsInMidLine());
  }

  static CsvLayout of(TextCopy text, Choices choices) throws IOException {
    return new CsvLayout(text, choices, CsvHeader.of(text, choices));
  }

  @Override
  public void read(Sink sink) throws IOException {
    long line = header.line() + 1;
    try (BoundedLines in = new BoundedLines(text.open())) {
      for (long skipped = 0; skipped < header.line(); skipped++) {
        in.readLine();
      }
      CSVParser parser = header.format().parse(in);
      Iterator<CSVRecord> records = parser.iterator();
      for (in.expectRow(line); records.hasNext(); in.expectRow(line)) {
        List<String> cells = CsvHeader.trimmed(records.next());
        Row row =
            cells.stream().allMatch(String::isEmpty) || cells.equals(names)
                ? null
                : row(line, cells);
        if (row != null) {
          sink.accept(row);
        }
        line = header.line() + parser.getCurrentLineNumber() + 1;
      }
    } catch (UncheckedIOException e) {
      if (e.getCause() instanceof CSVException) {
        throw new BadFileException(
            "line " + line + ": a quote is not closed, or text follows a closing quote");
      }
      throw e.getCause();
    }
    wasRead = true;
  }

  @Override
  public String title() {
    return header.title();
  }

  @Override
  public @Nullable DecimalMark usualMark() {
    return null;
  }

  @Override
  public String extension() {
    return ".csv";
  }

  @Override
  public String refusedHeader() {
    List<Object> line = new ArrayList<>(List.of(Column.values()));
    otherHeadings().map(CellGuard::guard).forEach(line::add);
    line.addAll(List.of(Column.REASON, Column.REFUSED_AS));
    return "\ufeff" + header.format().format(line.toArray()) + "\r\n";
  }

  @Override
  public String refusedLine(Map<Column, String> cells, Row row, String reason, String refusedAs) {
    List<String> raw =
        Stream.concat(
                Stream.of(Column.values()).map(column -> cells.getOrDefault(column, "")),
                otherHeadings().map(row::other))
            .toList();
    List<String> line = new ArrayList<>(raw.stream().map(CellGuard::guard).toList());
    String ending = line.equals(raw) ? "" : RefusedAs.GUARDED;
    line.addAll(List.of(CellGuard.guard(reason), refusedAs + ending));
    return header.format().format(line.toArray()) + "\r\n";
  }

  private Stream<String> otherHeadings() {
    return headings.stream()
        .filter(heading -> heading.column() == null || unposted.contains(heading.text()))
        .map(Heading::text)
        .filter(name -> !name.isEmpty() && !Column.isOfARefusal(name))
        .distinct();
  }

  /** Returns null for a row that is passed over. */
  private @Nullable Row row(long line, List<String> values) {
    RowReader reader = new RowReader(cells(values));
    if (reader.isTotals()) {
      return RowReader.totals(line, choices);
    }
    Row row = reader.row(line, choices);
    Transaction.Type type = Payment.type(row.get(Column.TYPE));
    if (type == null && CsvHeader.isHeader(CsvHeader.headings(values, choices))) {
      return meanings(CsvHeader.headings(values, choices)).equals(meanings(headings))
          ? null
          : Row.bad(line, "this is a second header, with other columns; make two files of them");
    }
    if (!wasRead) {
      shapes.see(line, values);
      row.others().stream()
          .filter(cell -> !cell.text().isEmpty())
          .forEach(cell -> unposted.add(cell.heading().text()));
      requireColumn(row, type, Column.ORIGIN);
      requireColumn(row, type, Column.DESTINATION);
    }
    String fault = shapes.fault(values);
    if (fault.isEmpty() && values.stream().anyMatch(this::holdsRows)) {
      fault = "a quote opens here and takes in the rows below";
    }
    return fault.isEmpty() ? row.withMisfit(shapes.misfit(line, values)) : Row.bad(line, fault);
  }

  private List<Cell> cells(List<String> values) {
    int refusedAs = names.indexOf(Column.REFUSED_AS);
    boolean guarded =
        refusedAs >= 0
            && refusedAs < values.size()
            && values.get(refusedAs).endsWith(RefusedAs.GUARDED);
    List<Cell> cells = new ArrayList<>(headings.size());
    for (int i = 0; i < headings.size(); i++) {
      String value = i < values.size() ? values.get(i) : "";
      Heading heading =
          names.get(i).isEmpty() && !value.isEmpty()
              ? unnamed.computeIfAbsent(i, place -> Heading.of("column " + (place + 1), choices))
              : headings.get(i);
      cells.add(new Cell(heading, guarded ? CellGuard.unguard(value) : value, Form.TEXT));
    }
    return cells;
  }

  private void requireColumn(Row row, Transaction.@Nullable Type type, Column column) {
    if (type != null
        && RowReader.needs(type, column)
        && row.get(column).isEmpty()
        && headings.stream().noneMatch(heading -> RowReader.gives(heading, column, type))) {
      throw header.lacks(column);
    }
  }

  private boolean holdsRows(String value) {
    return value
        .lines()
        .skip(1)
        .anyMatch(
            inner ->
                CsvHeader.LIKE_A_ROW.matcher(inner).find()
                    && inner.contains(header.format().getDelimiterString()));
  }

  private static List<String> meanings(List<Heading> headings) {
    return headings.stream()
        .map(
            heading ->
                heading.rank() == Rank.OWN
                    ? "" + heading.column()
                    : heading.word() + heading.currency())
        .toList();
  }
}
