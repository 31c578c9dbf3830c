package io.financechain.server.importer;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import io.financechain.server.json.Json;
import io.financechain.server.ledger.Amounts;
import io.financechain.server.refusal.RefusalException;
import java.io.IOException;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.StringJoiner;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** One JSON object on each line. */
record JsonLayout(TextCopy text) implements Layout {

  @Override
  public void read(Sink sink) throws IOException {
    try (BoundedLines in = new BoundedLines(text.open())) {
      long number = 1;
      for (String line = in.readLine(); line != null; line = in.readLine()) {
        if (!Row.trim(line).isEmpty()) {
          sink.accept(row(number, Row.trim(line)));
        }
        in.expectRow(++number);
      }
    }
  }

  @Override
  public Mark usualMark() {
    return Mark.POINT;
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
  public String refusedLine(
      Map<Column, String> cells, Map<String, String> others, String reason, String refusedAs) {
    StringJoiner line = new StringJoiner(",", "{", "}\n");
    cells.forEach(
        (column, value) ->
            line.add(
                "\"" + column + "\":" + (column == Column.METADATA ? value : Json.quote(value))));
    Map<String, String> rest = new LinkedHashMap<>(others);
    rest.put(Column.REASON, reason);
    rest.put(Column.REFUSED_AS, refusedAs);
    rest.forEach((name, value) -> line.add(Json.quote(name) + ":" + Json.quote(value)));
    return line.toString();
  }

  private static Row row(long number, String line) {
    Map<Column, String> cells = new EnumMap<>(Column.class);
    Map<String, String> others = new LinkedHashMap<>();
    AtomicBoolean isNumber = new AtomicBoolean();
    try {
      Json.readObject(
          line,
          (name, parser) -> {
            Column column = Column.named(name);
            if (column == Column.AMOUNT) {
              isNumber.set(parser.currentToken().isNumeric());
            }
            String value = Row.trim(Json.unicode(name, value(column, parser, line)));
            if (column == null) {
              others.put(name, value);
            } else if (!value.isEmpty() && cells.put(column, value) != null) {
              throw RefusalException.invalid("it gives the " + column + " twice");
            }
          });
    } catch (RefusalException e) {
      return Row.bad(number, e.refusal().message().replace(" at line 1,", " at"));
    }
    return new Row(number, cells, others, isNumber.get(), "");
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
      throw RefusalException.invalid(column + " must be a string");
    }
    return parser.getText();
  }
}
