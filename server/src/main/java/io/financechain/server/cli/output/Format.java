package io.financechain.server.cli.output;

/** How a report is printed. */
public enum Format {
  TABLE,
  CSV,
  JSON
}
