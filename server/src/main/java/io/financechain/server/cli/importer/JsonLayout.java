package io.financechain.server.cli.importer;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import io.financechain.server.cli.importer.Heading.Rank;
import io.financechain.server.cli.importer.Row.Cell;
import io.financechain.server.cli.importer.Row.Form;
import io.financechain.server.json.Json;
import io.financechain.server.ledger.Amounts;
import io.financechain.server.refusal.RefusalException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** One JSON object on each line. */
final class JsonLayout implements Layout {
  private static final int MAX_KEPT_HEADINGS = 256;

  private final TextCopy text;
  private final Choices choices;
  private final Map<String, Heading> headings = new HashMap<>();

  JsonLayout(TextCopy text, Choices choices) {
    this.text = text;
    this.choices = choices;
  }

  @Override
  public void read(Sink sink) throws IOException {
    try (BoundedLines in = new BoundedLines(text.open())) {
      long number = 1;
      for (String line = in.readLine(); line != null; line = in.readLine()) {
        Row row = Row.trim(line).isEmpty() ? null : row(number, Row.trim(line));
        if (row != null) {
          sink.accept(row);
        }
        in.expectRow(++number);
      }
    }
  }

  @Override
  public String title() {
    return "";
  }

  @Override
  public DecimalMark usualMark() {
    return DecimalMark.POINT;
  }

  @Override
  public String extension() {
    return ".jsonl";
  }

  @Override
  public String refusedHeader() {
    return "";
  }

  @Override
  public String refusedLine(Map<Column, String> cells, Row row, String reason, String refusedAs) {
    StringJoiner line = new StringJoiner(",", "{", "}");
    cells.forEach(
        (column, value) ->
            line.add(
                "\"" + column + "\":" + (column == Column.METADATA ? value : Json.quote(value))));
    Map<String, String> rest = new LinkedHashMap<>();
    row.others()
        .forEach(
            cell ->
                rest.put(
                    cell.heading().text(),
                    cell.form() == Form.TEXT ? Json.quote(cell.text()) : cell.text()));
    // An ignored member may have the name of one that is written above.
    cells.keySet().forEach(column -> rest.remove(column.toString()));
    rest.put(Column.REASON, Json.quote(reason));
    rest.put(Column.REFUSED_AS, Json.quote(refusedAs));
    rest.forEach((name, value) -> line.add(Json.quote(name) + ":" + value));
    return CellGuard.guardJson(line.toString()) + "\n";
  }

  /** Returns null for a row that is passed over. */
  private @Nullable Row row(long number, String line) {
    List<Cell> cells = new ArrayList<>();
    Set<Column> given = EnumSet.noneOf(Column.class);
    try {
      Json.readObject(
          line,
          (name, parser) -> {
            Heading heading = heading(Json.unicode("a name", name));
            Column own = heading.rank() == Rank.OWN ? heading.column() : null;
            Form form = form(parser.currentToken());
            String value = Row.trim(Json.unicode(name, value(own, parser, line)));
            if (own != null && !value.isEmpty() && !given.add(own)) {
              throw RefusalException.invalid("it gives the " + own + " twice");
            }
            cells.add(new Cell(heading, value, form));
          });
    } catch (RefusalException e) {
      return Row.bad(number, e.refusal().message().replace(" at line 1,", " at"));
    }
    RowReader reader = new RowReader(cells);
    return reader.isTotals() ? RowReader.totals(number, choices) : reader.row(number, choices);
  }

  private Heading heading(String name) {
    if (headings.size() > MAX_KEPT_HEADINGS) {
      headings.clear();
    }
    return headings.computeIfAbsent(name, unused -> Heading.of(name, choices));
  }

  private static Form form(JsonToken token) {
    if (token.isNumeric()) {
      return Form.NUMBER;
    }
    return token.isStructStart() || token.isBoolean() ? Form.OTHER : Form.TEXT;
  }

  private static String value(@Nullable Column column, JsonParser parser, String line)
      throws IOException {
    JsonToken token = parser.currentToken();
    if (token.isStructStart() && (column == null || column == Column.METADATA)) {
      int start = (int) parser.currentTokenLocation().getCharOffset();
      return line.substring(start, (int) parser.skipChildren().currentLocation().getCharOffset());
    }
    if (token == JsonToken.VALUE_NULL) {
      return "";
    }
    if (column == Column.AMOUNT && token.isNumeric()) {
      return Amounts.withoutExponent(parser.getText());
    }
    if (column != null && token != JsonToken.VALUE_STRING && token != JsonToken.VALUE_NUMBER_INT) {
      throw RefusalException.invalid(column + " must be a string, but is " + parser.getText());
    }
    return parser.getText();
  }
}
