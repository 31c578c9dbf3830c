package io.financechain.server.cli.output;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.PrintWriter;
import org.jspecify.annotations.Nullable;

/** The process's output. Unlike any other PrintWriter, it knows why a write failed. */
public final class StandardOutput extends PrintWriter {
  private final Sink sink;

  /** Whoever read the output has had enough, as `head` does. There is nothing to tell. */
  public static final class ReaderGoneException extends RuntimeException {
    private static final long serialVersionUID = 1;
  }

  private static final class Sink extends FileOutputStream {
    private volatile @Nullable IOException failure;

    Sink() {
      super(FileDescriptor.out);
    }

    @Override
    public void write(byte[] bytes, int offset, int length) throws IOException {
      try {
        super.write(bytes, offset, length);
      } catch (IOException e) {
        failure = e;
        throw e;
      }
    }
  }

  public StandardOutput() {
    this(new Sink());
  }

  private StandardOutput(Sink sink) {
    // Java would print "?" for all that the locale lacks, and CSV and JSON are UTF-8 anywhere.
    super(sink, true, UTF_8);
    this.sink = sink;
  }

  /** Throws unless all that was printed has been written. */
  public static void check(PrintWriter out) {
    if (!out.checkError()) {
      return;
    }
    IOException failure = out instanceof StandardOutput real ? real.sink.failure : null;
    String cause = failure == null ? "it is closed" : failure.getMessage();
    if ("Broken pipe".equals(cause)) {
      throw new ReaderGoneException();
    }
    throw new CommandException("cannot write the output: " + cause);
  }
}
