package io.financechain.server.cli.output;

import java.io.PrintWriter;
import java.util.List;
import java.util.regex.Pattern;
import org.apache.commons.csv.CSVFormat;

/** Prints rows for a spreadsheet, in which users' text stays text. */
final class Csv {
  /** Where a spreadsheet would begin a formula: in some languages it also splits at a semicolon. */
  private static final Pattern FORMULA =
      Pattern.compile("(^|;)(?=[\\p{Z}\"]*[=+\\-@\uff1d\uff0b\uff0d\uff20])");

  /** What it would turn into a number or a date, unless that is the same plain integer. */
  private static final Pattern CONVERTED =
      Pattern.compile("(?![1-9][0-9]{0,10}$|0$)[ $(.]*[0-9][0-9 .,:/%()eE+-]*");

  private final PrintWriter out;

  Csv(PrintWriter out, List<String> headings) {
    this.out = out;
    // Without this mark, Excel reads UTF-8 as a code page.
    out.print('\ufeff');
    row(headings.toArray());
  }

  void row(Object... cells) {
    out.print(CSVFormat.RFC4180.format(cells) + "\r\n");
  }

  /** Returns a cell for what a user has written. */
  static String text(String users) {
    String safe = Terminal.safe(users);
    return CONVERTED.matcher(safe).matches() ? "'" + safe : FORMULA.matcher(safe).replaceAll("$1'");
  }
}
