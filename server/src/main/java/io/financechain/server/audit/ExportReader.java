package io.financechain.server.audit;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.protobuf.Message;
import io.financechain.format.VerificationException;
import io.financechain.server.json.Messages;
import io.financechain.server.refusal.RefusalException;
import io.financechain.v1.Checkpoint;
import io.financechain.v1.Header;
import io.financechain.v1.Transaction;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import org.jspecify.annotations.Nullable;

/**
 * Reads an export a line at a time: a header, then transactions, then a checkpoint. Blank lines, a
 * byte-order mark and Windows line ends are passed over.
 */
final class ExportReader {
  /** Several times the largest transaction. */
  private static final int MAX_LINE_BYTES = 8 << 20;

  private final InputStream in;
  private final byte[] buffer = new byte[64 * 1024];
  private int start;
  private int end;
  private long linesRead;
  private @Nullable Line ahead;

  private record Line(long number, String text) {}

  ExportReader(InputStream in) {
    this.in = in;
  }

  Header header() throws IOException, VerificationException {
    Line first = readLine();
    if (first == null) {
      throw new VerificationException("the export is empty");
    }
    ahead = readLine();
    return parse(first, Header.newBuilder(), "the header of an export").build();
  }

  /** Returns the next transaction, or null if only the last line is left. */
  @Nullable Transaction next(long expectedSequence) throws IOException, VerificationException {
    Line following = readLine();
    if (ahead == null || following == null) {
      return null;
    }
    Line line = ahead;
    ahead = following;
    return parse(line, Transaction.newBuilder(), "transaction " + expectedSequence).build();
  }

  Checkpoint checkpoint(long transactions) throws VerificationException {
    if (ahead == null
        || !ahead.text().contains("\"root_hash\"")
        || ahead.text().contains("\"rules_version\"")) {
      throw new VerificationException(
          "the export is cut off: it does not end in a checkpoint, and is checked only up to transaction "
              + transactions);
    }
    return parse(ahead, Checkpoint.newBuilder(), "a checkpoint").build();
  }

  private static <B extends Message.Builder> B parse(Line line, B builder, String what)
      throws VerificationException {
    try {
      return Messages.parse(line.text(), builder);
    } catch (RefusalException e) {
      throw new VerificationException(
          "line " + line.number() + " should be " + what + ": " + e.getMessage());
    }
  }

  private @Nullable Line readLine() throws IOException, VerificationException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    boolean more = true;
    while (more) {
      bytes.reset();
      linesRead++;
      more = readTo(bytes);
      String text = decode(bytes.toByteArray());
      if (!text.isBlank()) {
        return new Line(linesRead, text);
      }
    }
    return null;
  }

  /** Copies up to the next line end, and returns false if the file ended first. */
  private boolean readTo(ByteArrayOutputStream line) throws IOException, VerificationException {
    while (line.size() <= MAX_LINE_BYTES) {
      int stop = start;
      while (stop < end && buffer[stop] != '\n') {
        stop++;
      }
      line.write(buffer, start, stop - start);
      if (stop < end) {
        start = stop + 1;
        return true;
      }
      start = 0;
      end = Math.max(0, in.read(buffer));
      if (end == 0) {
        return false;
      }
    }
    throw new VerificationException("line " + linesRead + " is longer than any transaction can be");
  }

  private String decode(byte[] bytes) throws VerificationException {
    try {
      String text = UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
      return linesRead == 1 && text.startsWith("\ufeff") ? text.substring(1) : text;
    } catch (CharacterCodingException e) {
      throw new VerificationException("line " + linesRead + " is not valid UTF-8");
    }
  }
}
