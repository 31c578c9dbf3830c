package io.financechain.server.importer;

import java.io.IOException;
import java.io.StringReader;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.csv.CSVException;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;
import org.jspecify.annotations.Nullable;

/** Rows under a header, which is the first line that names the columns type and amount. */
final class CsvLayout implements Layout {
  private static final String DELIMITERS = ",;\t|";
  private static final int MAX_TITLE_LINES = 200;
  private static final Pattern LIKE_A_ROW =
      Pattern.compile(
          "(?im)(^|[,;\t|])[ \"]*(deposit|withdraw|withdrawal|transfer)[ \"]*([,;\t|].*[0-9]|$)");

  private final TextCopy text;
  private final CSVFormat format;
  private final long headerLine;
  private final List<String> headings;
  private final List<@Nullable Column> columns = new ArrayList<>();

  /** Of any row read so far. The first reading of a file settles it for those after. */
  private int fewestCells = Integer.MAX_VALUE;

  private CsvLayout(TextCopy text, CSVFormat format, long headerLine, List<String> headings) {
    this.text = text;
    this.format = format;
    this.headerLine = headerLine;
    this.headings = headings;
    for (String heading : headings) {
      Column column = Column.named(heading);
      if (column != null && columns.contains(column)) {
        throw new BadFileException("line " + headerLine + ": two columns are the " + column);
      }
      columns.add(column);
    }
  }

  static CsvLayout of(TextCopy text) throws IOException {
    try (BoundedLines in = new BoundedLines(text.open())) {
      String line = in.readLine();
      for (long number = 1;
          line != null && number <= MAX_TITLE_LINES;
          number++, line = in.readLine()) {
        for (int i = 0; i < DELIMITERS.length(); i++) {
          CSVFormat format =
              CSVFormat.RFC4180
                  .builder()
                  .setDelimiter(DELIMITERS.charAt(i))
                  .setIgnoreSurroundingSpaces(true)
                  .get();
          List<String> headings = cells(line, format);
          if (headings.stream()
              .map(Column::named)
              .toList()
              .containsAll(List.of(Column.TYPE, Column.AMOUNT))) {
            return new CsvLayout(text, format, number, headings);
          }
        }
        if (line.matches("\\s*\\[\\s*(\\{.*)?")) {
          throw new BadFileException(
              "this is a JSON array; give JSON Lines, with one object on each line");
        }
        // To pass over it as a title would drop a payment.
        if (LIKE_A_ROW.matcher(line).find() && line.matches(".*[0-9].*")) {
          throw new BadFileException(
              "line "
                  + number
                  + ": this is a row, but no header with the columns type and amount came before it");
        }
      }
    }
    throw new BadFileException(
        "there is no header with the columns type and amount; start with type,origin,destination,amount");
  }

  @Override
  public void read(Sink sink) throws IOException {
    long line = headerLine + 1;
    try (BoundedLines in = new BoundedLines(text.open())) {
      for (long skipped = 0; skipped < headerLine; skipped++) {
        in.readLine();
      }
      CSVParser parser = format.parse(in);
      Iterator<CSVRecord> records = parser.iterator();
      for (in.expectRow(line); records.hasNext(); in.expectRow(line)) {
        List<String> cells = trimmed(records.next());
        if (!cells.stream().allMatch(String::isEmpty) && !cells.equals(headings)) {
          sink.accept(row(line, cells));
        }
        line = headerLine + parser.getCurrentLineNumber() + 1;
      }
    } catch (UncheckedIOException e) {
      if (e.getCause() instanceof CSVException) {
        throw new BadFileException(
            "line " + line + ": a quote is not closed, or text follows a closing quote");
      }
      throw e.getCause();
    }
  }

  @Override
  public @Nullable Mark usualMark() {
    return null;
  }

  @Override
  public String extension() {
    return ".csv";
  }

  @Override
  public String refusedHeader() {
    List<Object> names = new ArrayList<>(List.of(Column.values()));
    names.addAll(otherHeadings());
    names.addAll(List.of(Column.REASON, Column.REFUSED_AS));
    return "\ufeff" + format.format(names.toArray()) + "\r\n";
  }

  @Override
  public String refusedLine(
      Map<Column, String> cells, Map<String, String> others, String reason, String refusedAs) {
    List<String> line = new ArrayList<>();
    Stream.of(Column.values()).forEach(column -> line.add(cells.getOrDefault(column, "")));
    otherHeadings().forEach(heading -> line.add(others.getOrDefault(heading, "")));
    line.addAll(List.of(reason, refusedAs));
    return format.format(line.toArray()) + "\r\n";
  }

  private List<String> otherHeadings() {
    return headings.stream()
        .filter(
            heading ->
                Column.named(heading) == null
                    && !List.of("", Column.REASON, Column.REFUSED_AS).contains(heading))
        .distinct()
        .toList();
  }

  private Row row(long line, List<String> values) {
    Map<Column, String> cells = new EnumMap<>(Column.class);
    Map<String, String> others = new LinkedHashMap<>();
    int amount = columns.indexOf(Column.AMOUNT);
    boolean maySplitAnAmount =
        format.getDelimiterString().equals(",")
            && amount + 1 < values.size()
            && values.get(amount + 1).matches("[0-9][0-9.]*");
    fewestCells = Math.min(fewestCells, values.size());
    if (maySplitAnAmount
        && fewestCells < values.size()
        && values.size() <= headings.size()
        && values.get(amount).matches("[0-9]+")) {
      return Row.bad(
          line,
          "it has more cells than other rows, so a comma may have split its amount; put that in quotes, or give every row all its cells");
    }
    for (int i = 0; i < values.size(); i++) {
      String value = values.get(i);
      boolean headed = i < headings.size() && !headings.get(i).isEmpty();
      if (i >= headings.size()
          ? !value.isEmpty() || maySplitAnAmount
          : !headed && i == amount + 1 && maySplitAnAmount) {
        return Row.bad(
            line,
            "it has more cells than the header"
                + (maySplitAnAmount ? "; an amount with a comma needs quotes" : ""));
      }
      if (value
          .lines()
          .skip(1)
          .anyMatch(
              inner ->
                  LIKE_A_ROW.matcher(inner).find()
                      && inner.contains(format.getDelimiterString()))) {
        return Row.bad(line, "a quote opens here and takes in the rows below");
      }
      Column column = headed ? columns.get(i) : null;
      if (column != null && !value.isEmpty()) {
        cells.put(column, value);
      } else if (headed && !value.isEmpty()) {
        others.merge(headings.get(i), value, (first, second) -> first + " " + second);
      }
    }
    return new Row(line, cells, others, false, "");
  }

  private static List<String> cells(String line, CSVFormat format) {
    try (CSVParser parser = format.parse(new StringReader(line))) {
      return parser.stream().findFirst().map(CsvLayout::trimmed).orElse(List.of());
    } catch (IOException | UncheckedIOException e) {
      // A title may have quotes anywhere.
      return List.of();
    }
  }

  private static List<String> trimmed(CSVRecord record) {
    return Stream.of(record.values()).map(Row::trim).toList();
  }
}
