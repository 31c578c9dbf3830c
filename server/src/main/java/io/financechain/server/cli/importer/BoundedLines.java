package io.financechain.server.cli.importer;

import java.io.BufferedReader;
import java.io.FilterReader;
import java.io.IOException;
import java.io.Reader;

/**
 * Refuses a row so long that it can only be a quote that is never closed, before it fills the heap.
 */
final class BoundedLines extends BufferedReader {
  private static final int MAX_ROW_CHARACTERS = 1 << 20;

  private final Counter counter;

  BoundedLines(Reader text) {
    this(new Counter(text));
  }

  private BoundedLines(Counter counter) {
    super(counter);
    this.counter = counter;
  }

  /** Says that the row at a line is about to be read. */
  void expectRow(long line) {
    counter.line = line;
    counter.characters = 0;
  }

  private static final class Counter extends FilterReader {
    long line = 1;
    long characters;

    Counter(Reader text) {
      super(text);
    }

    @Override
    public int read(char[] buffer, int offset, int length) throws IOException {
      int count = super.read(buffer, offset, length);
      characters += count;
      if (characters > MAX_ROW_CHARACTERS) {
        throw new BadFileException(
            "line "
                + line
                + ": the row is past the limit of a million characters; is a quote not closed?");
      }
      return count;
    }
  }
}
