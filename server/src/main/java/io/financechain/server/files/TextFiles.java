package io.financechain.server.files;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.io.CharStreams;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.PushbackInputStream;
import java.io.Reader;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.CodingErrorAction;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * Reads UTF-8, UTF-16 and UTF-32, with or without a byte-order mark. Without one, the text must
 * start with ASCII, whose zero bytes then tell the encoding.
 */
public final class TextFiles {
  private static final int TELLING_BYTES = 4;
  private static final char BYTE_ORDER_MARK = '\ufeff';

  private TextFiles() {}

  /** Returns a small file's text, with each line end as LF. Bytes that are no text are refused. */
  public static String read(Path file) throws IOException {
    try {
      return read(file, CodingErrorAction.REPORT);
    } catch (CharacterCodingException e) {
      throw new IOException(file + " is not valid UTF-8 or UTF-16; save it as UTF-8", e);
    }
  }

  private static String read(Path file, CodingErrorAction onBadBytes) throws IOException {
    try (InputStream in = Files.newInputStream(file)) {
      return CharStreams.toString(open(in, onBadBytes)).replaceAll("\r\n?", "\n");
    }
  }

  /**
   * As {@link #read(Path)}, for a format such as PEM, in which only ASCII counts and a remark may
   * be in any code page.
   */
  public static String readAscii(Path file) throws IOException {
    // Files that were joined keep their marks.
    return read(file, CodingErrorAction.REPLACE).replace(String.valueOf(BYTE_ORDER_MARK), "");
  }

  /**
   * Returns a stream's text after its byte-order mark, with the line ends as they are. Bytes that
   * are no text throw {@link CharacterCodingException}.
   */
  public static BufferedReader open(InputStream in) throws IOException {
    return open(in, CodingErrorAction.REPORT);
  }

  private static BufferedReader open(InputStream in, CodingErrorAction onBadBytes)
      throws IOException {
    PushbackInputStream bytes = new PushbackInputStream(in, TELLING_BYTES);
    byte[] start = bytes.readNBytes(TELLING_BYTES);
    bytes.unread(start);
    Reader decoded =
        new InputStreamReader(bytes, charsetOf(start).newDecoder().onMalformedInput(onBadBytes));
    BufferedReader text = new BufferedReader(decoded);
    text.mark(1);
    if (text.read() != BYTE_ORDER_MARK) {
      text.reset();
    }
    return text;
  }

  /** Returns the encoding that the first four bytes show, or UTF-8 if they show none. */
  public static Charset charsetOf(byte[] start) {
    if (start.length < 2) {
      return UTF_8;
    }
    int first = (start[0] & 0xff) << 8 | (start[1] & 0xff);
    if (first == 0) {
      return Charset.forName("UTF-32BE");
    }
    if (first == 0xfeff || start[0] == 0) {
      return UTF_16BE;
    }
    if (first == 0xfffe || start[1] == 0) {
      boolean wide = start.length >= TELLING_BYTES && start[2] == 0 && start[3] == 0;
      return wide ? Charset.forName("UTF-32LE") : UTF_16LE;
    }
    return UTF_8;
  }
}
