package io.financechain.server.cli.importer;

import io.financechain.server.cli.importer.Heading.Rank;
import io.financechain.server.refusal.Refusal;
import java.io.IOException;
import java.io.StringReader;
import java.io.UncheckedIOException;
import java.util.EnumSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;

/**
 * The first line that names the columns type and amount.
 *
 * @param title the lines above it, as {@link Layout#title} gives them
 */
record CsvHeader(CSVFormat format, long line, List<Heading> headings, String title) {
  static final Pattern LIKE_A_ROW =
      Pattern.compile(
          "(?im)(^|[,;\t|])[ \"]*(deposit|withdraw|withdrawal|transfer)[ \"]*([,;\t|].*[0-9]|$)");

  private static final String DELIMITERS = ",;\t|";
  private static final int MAX_TITLE_LINES = 200;
  private static final int MAX_NAMED_HEADINGS = 20;

  static CsvHeader of(TextCopy text, Choices choices) throws IOException {
    StringBuilder title = new StringBuilder();
    CsvHeader nearest = null;
    long firstObject = 0;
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
          CsvHeader header =
              new CsvHeader(
                  format, number, headings(cells(line, format), choices), title.toString());
          if (isHeader(header.headings)) {
            header.requireEachColumnOnce();
            return header;
          }
          if (header.known() > (nearest == null ? 0 : nearest.known())) {
            nearest = header;
          }
        }
        if (line.matches("\\s*\\[\\s*(\\{.*)?")) {
          throw new BadFileException(
              "this is a JSON array; give JSON Lines, with one object on each line");
        }
        if (firstObject == 0 && line.stripLeading().startsWith("{\"")) {
          firstObject = number;
        }
        // To pass over it as a title would drop a payment.
        if (LIKE_A_ROW.matcher(line).find() && line.matches(".*[0-9].*")) {
          if (nearest != null && nearest.line < number) {
            break;
          }
          throw new BadFileException(
              "line "
                  + number
                  + ": this is a row, but no header with the columns type and amount came before it");
        }
        title.append(line.replaceAll("(?i)^\"?sep=.*|[\\s\\p{Z}\",;|]", ""));
      }
    }
    if (firstObject > 0) {
      throw new BadFileException(
          "line "
              + firstObject
              + " is a JSON object, but what stands above it is not; remove that");
    }
    throw nearest != null
        ? nearest.lacks(
            columns(nearest.headings).contains(Column.TYPE) ? Column.AMOUNT : Column.TYPE)
        : new BadFileException(
            "there is no header with the columns type and amount; start with type,origin,destination,amount");
  }

  static List<Heading> headings(List<String> cells, Choices choices) {
    boolean guarded = cells.contains(Column.REFUSED_AS);
    return cells.stream()
        .map(cell -> Heading.of(guarded ? CellGuard.unguard(cell) : cell, choices))
        .toList();
  }

  static boolean isHeader(List<Heading> headings) {
    return columns(headings).containsAll(List.of(Column.TYPE, Column.AMOUNT));
  }

  static List<String> trimmed(CSVRecord record) {
    return Stream.of(record.values()).map(Row::trim).toList();
  }

  /** Returns the place of the surest heading of an amount. */
  int amount() {
    int best = -1;
    for (int i = 0; i < headings.size(); i++) {
      if (headings.get(i).column() == Column.AMOUNT
          && (best < 0 || headings.get(i).rank().compareTo(headings.get(best).rank()) > 0)) {
        best = i;
      }
    }
    return best;
  }

  BadFileException lacks(Column column) {
    String unknown =
        headings.stream()
            .filter(heading -> heading.column() == null && !heading.text().isEmpty())
            .limit(MAX_NAMED_HEADINGS)
            .map(heading -> Refusal.quote(heading.text()))
            .collect(Collectors.joining(", "));
    return new BadFileException(
        "line "
            + line
            + ": the column "
            + column
            + " is missing from the header"
            + (unknown.isEmpty() ? "" : "; these headings are not known: " + unknown));
  }

  private int known() {
    return columns(headings).size();
  }

  private void requireEachColumnOnce() {
    Set<Column> seen = EnumSet.noneOf(Column.class);
    for (Heading heading : headings) {
      if (heading.rank() == Rank.OWN && !seen.add(Objects.requireNonNull(heading.column()))) {
        throw new BadFileException(
            "line %s: two columns are the %s; remove one, or if their headings differ name it with --ignore-column"
                .formatted(line, heading.column()));
      }
    }
  }

  private static Set<Column> columns(List<Heading> headings) {
    return headings.stream()
        .map(Heading::column)
        .filter(Objects::nonNull)
        .collect(Collectors.toSet());
  }

  private static List<String> cells(String line, CSVFormat format) {
    try (CSVParser parser = format.parse(new StringReader(line))) {
      return parser.stream().findFirst().map(CsvHeader::trimmed).orElse(List.of());
    } catch (IOException | UncheckedIOException e) {
      // A title may have quotes anywhere.
      return List.of();
    }
  }
}
