package io.financechain.server.cli.output;

import java.io.PrintWriter;
import java.util.Locale;
import java.util.function.LongConsumer;

/** A count that updates itself on a terminal, and is silent anywhere else. */
public final class ProgressLine implements LongConsumer, AutoCloseable {
  private static final long INTERVAL_NANOS = 200_000_000;

  private final PrintWriter err;
  private final String format;
  private final boolean onTerminal = hasTerminal();
  private long shownAtNanos = System.nanoTime();
  private int shownLength;

  /** The format has one place, for the count. */
  public ProgressLine(PrintWriter err, String format) {
    this.err = err;
    this.format = format;
  }

  @Override
  public void accept(long count) {
    if (System.nanoTime() - shownAtNanos >= INTERVAL_NANOS) {
      show(count);
    }
  }

  /** Shows a count at once, before a wait that may be long. */
  public void show(long count) {
    if (onTerminal) {
      String line = String.format(Locale.ROOT, format, count);
      err.append('\r').append(line).flush();
      shownAtNanos = System.nanoTime();
      shownLength = line.length();
    }
  }

  @Override
  public void close() {
    wipe();
  }

  /** Takes it off the screen, as other output is about to come. */
  public void wipe() {
    if (shownLength > 0) {
      err.append('\r').append(" ".repeat(shownLength)).append('\r').flush();
      shownLength = 0;
    }
  }

  @SuppressWarnings("SystemConsoleNull") // Java 17 has no other way to ask.
  private static boolean hasTerminal() {
    return System.console() != null;
  }
}
