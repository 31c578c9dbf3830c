package io.financechain.server.cli.importer;

import java.util.List;

/** A file cannot be imported as it is. */
public final class BadFileException extends RuntimeException {
  private static final long serialVersionUID = 1;

  BadFileException(String problem) {
    super(problem);
  }

  BadFileException(List<String> problems) {
    super(String.join("\n", problems));
  }

  /** Returns the causes, each with its line if it has one. */
  public List<String> problems() {
    return String.valueOf(getMessage()).lines().toList();
  }
}
