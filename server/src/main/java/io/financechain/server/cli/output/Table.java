package io.financechain.server.cli.output;

import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.StringJoiner;
import java.util.stream.Stream;

/** Columns for people. A heading that starts with a space is of numbers, which align right. */
public final class Table {
  private static final int ALIGNED_ROWS = 1000;

  private final List<String> headings;
  private final int[] widths;
  private final List<List<String>> rows = new ArrayList<>();

  public Table(String... headings) {
    this.headings = List.of(headings);
    this.widths = new int[headings.length];
    add(Stream.of(headings).map(String::strip).toArray(String[]::new));
  }

  public void add(String... cells) {
    List<String> row = Stream.of(cells).map(Terminal::safe).toList();
    Arrays.setAll(widths, column -> Math.max(widths[column], width(row.get(column))));
    rows.add(row);
  }

  /** Prints a long table in parts, so that it need not fit in memory. */
  public void printIfLong(PrintWriter out) {
    if (rows.size() >= ALIGNED_ROWS) {
      print(out);
    }
  }

  /** Prints the rows that were added since the last time. */
  public void print(PrintWriter out) {
    for (List<String> row : rows) {
      StringJoiner line = new StringJoiner("  ");
      for (int column = 0; column < widths.length; column++) {
        String cell = row.get(column);
        String padding = " ".repeat(widths[column] - width(cell));
        line.add(headings.get(column).startsWith(" ") ? padding + cell : cell + padding);
      }
      out.println(line.toString().stripTrailing());
    }
    rows.clear();
    StandardOutput.check(out);
  }

  private static int width(String cell) {
    return cell.codePointCount(0, cell.length());
  }
}
