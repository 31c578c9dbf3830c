package io.financechain.server.cli.importer;

import java.io.BufferedReader;
import java.io.IOException;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** How a file holds its rows. */
interface Layout {
  /** Takes rows. */
  interface Sink {
    void accept(Row row) throws IOException;
  }

  static Layout of(TextCopy text, Choices choices) throws IOException {
    try (BufferedReader in = text.open()) {
      int first = in.read();
      while (first >= 0 && Row.trim(Character.toString(first)).isEmpty()) {
        first = in.read();
      }
      if (first < 0) {
        throw new BadFileException("the file is empty");
      }
      return first == '{' ? new JsonLayout(text, choices) : CsvLayout.of(text, choices);
    }
  }

  /** Passes on every row that is not empty, in order. */
  void read(Sink sink) throws IOException;

  /** Returns what stands above the header, without spaces, quotes and delimiters. */
  String title();

  /** Returns the mark that the format itself has, if any. It settles what nothing else does. */
  @Nullable DecimalMark usualMark();

  /** Returns the ending of a file of this kind. */
  String extension();

  /** Returns how a file of refused rows begins. */
  String refusedHeader();

  /** Returns a line of such a file: these cells, and the row's others. */
  String refusedLine(Map<Column, String> cells, Row row, String reason, String refusedAs);
}
