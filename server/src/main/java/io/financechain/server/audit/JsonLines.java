package io.financechain.server.audit;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.io.CharSource;
import com.google.protobuf.Message;
import io.financechain.format.VerificationException;
import io.financechain.server.files.TextFiles;
import io.financechain.server.json.Messages;
import io.financechain.server.refusal.RefusalException;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PushbackInputStream;
import java.io.Reader;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import org.jspecify.annotations.Nullable;

/**
 * Reads a file of messages in UTF-8, or in UTF-16 as PowerShell saves it. Blank lines, a byte-order
 * mark and Windows line ends are passed over.
 */
final class JsonLines {
  /** Several times the largest transaction. */
  private static final int MAX_LINE_BYTES = 8 << 20;

  private final InputStream in;
  private final byte[] buffer = new byte[64 * 1024];
  private int start;
  private int end;
  private long linesRead;

  record Line(long number, String text) {
    <B extends Message.Builder> B parse(B builder, String what) throws VerificationException {
      try {
        return Messages.parse(text, builder);
      } catch (RefusalException e) {
        if (number == 1 && (text.strip().startsWith("[") || text.strip().contains("}\r{"))) {
          throw new VerificationException(
              "the file should have one JSON object on each line, with LF or CRLF as line ends");
        }
        throw new VerificationException(
            "line " + number + " should be " + what + ": " + e.getMessage());
      }
    }
  }

  JsonLines(InputStream file) throws IOException {
    PushbackInputStream bytes = new PushbackInputStream(file, Integer.BYTES);
    byte[] first = bytes.readNBytes(Integer.BYTES);
    bytes.unread(first);
    // UTF-8 is decoded a line at a time, so that an error can name the line.
    this.in = TextFiles.charsetOf(first).equals(UTF_8) ? bytes : asUtf8(TextFiles.open(bytes));
  }

  private static InputStream asUtf8(Reader text) throws IOException {
    CharSource source =
        new CharSource() {
          @Override
          public Reader openStream() {
            return text;
          }
        };
    return source.asByteSource(UTF_8).openStream();
  }

  /** Returns the next line, or null at the end. */
  @Nullable Line next() throws IOException, VerificationException {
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
      try {
        end = Math.max(0, in.read(buffer));
      } catch (CharacterCodingException e) {
        throw new VerificationException(
            "the file starts as UTF-16, and is cut off or damaged at line "
                + linesRead
                + " or later");
      }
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
