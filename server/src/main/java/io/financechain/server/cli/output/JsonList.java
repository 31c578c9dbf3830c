package io.financechain.server.cli.output;

import java.io.PrintWriter;

/** Prints a JSON object that has one long list, an element a line as they arrive. */
final class JsonList {
  private final PrintWriter out;
  private String separator = "\n";

  /** The members that come before the list each end in a comma. */
  JsonList(PrintWriter out, String before, String name) {
    this.out = out;
    out.print(Terminal.safe("{" + before + "\"" + name + "\":["));
  }

  void add(String element) {
    out.print(separator + Terminal.safe(element));
    separator = ",\n";
  }

  /** The members that come after the list each start with a comma. */
  void end(String after) {
    out.println("\n" + Terminal.safe("]" + after + "}"));
    StandardOutput.check(out);
  }
}
