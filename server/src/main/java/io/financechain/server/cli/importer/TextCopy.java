package io.financechain.server.cli.importer;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.io.Writer;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.channels.FileChannel;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/**
 * A file's text, in UTF-8, in a scratch folder. What is checked is then what is posted, even if the
 * file changes meanwhile or is a pipe. Bad bytes are refused, never replaced: a replacement in an
 * id would send money to the wrong account.
 *
 * @param isGuessed whether it is not Unicode, and nobody said which code page it is in
 */
public record TextCopy(Path path, boolean isGuessed) {
  static final Charset WINDOWS = Charset.forName("windows-1252");

  private static final int SAMPLE_BYTES = 4096;
  private static final int END_OF_FILE_MARK = 0x1a;

  /** A byte-order mark overrules the encoding that is given, which may be null. */
  public static TextCopy of(Path file, @Nullable Charset given, Path scratch) throws IOException {
    Path raw = scratch.resolve("bytes");
    try (InputStream in = Files.newInputStream(file)) {
      Files.copy(in, raw);
    }
    Charset charset = charsetOf(raw, given);
    Path text = scratch.resolve("text");
    transcode(raw, charset, text);
    Files.delete(raw);
    return new TextCopy(text, given == null && charset.equals(WINDOWS));
  }

  BufferedReader open() throws IOException {
    return Files.newBufferedReader(path);
  }

  boolean endsInMidLine() throws IOException {
    try (InputStream in = Files.newInputStream(path)) {
      in.skipNBytes(Math.max(0, Files.size(path) - 1));
      int last = in.read();
      return last != '\n' && last != '\r';
    }
  }

  private static Charset charsetOf(Path raw, @Nullable Charset given) throws IOException {
    byte[] sample;
    try (InputStream in = Files.newInputStream(raw)) {
      sample = in.readNBytes(SAMPLE_BYTES);
    }
    String start = HexFormat.of().formatHex(sample, 0, Math.min(4, sample.length));
    if (start.equals("504b0304") || start.equals("d0cf11e0") || start.startsWith("1f8b")) {
      throw new BadFileException("this is a workbook or an archive; save it as CSV");
    }
    if (start.equals("fffe0000") || start.equals("0000feff")) {
      return Charset.forName("UTF-32");
    }
    if (start.startsWith("fffe") || start.startsWith("feff")) {
      return UTF_16;
    }
    if (start.startsWith("efbbbf")) {
      return UTF_8;
    }
    return given != null ? given : unmarked(raw, sample);
  }

  /** A header is ASCII, so where its zero bytes lie gives a wide encoding away. */
  private static Charset unmarked(Path raw, byte[] sample) throws IOException {
    int[] zeros = new int[4];
    for (int i = 0; i < sample.length; i++) {
      zeros[i % 4] += sample[i] == 0 ? 1 : 0;
    }
    int many = Math.max(1, sample.length / 16);
    if (zeros[1] >= many && zeros[2] >= many) {
      return Charset.forName(zeros[0] > zeros[3] ? "UTF-32BE" : "UTF-32LE");
    }
    if (zeros[0] >= many || zeros[1] >= many) {
      return zeros[0] > zeros[1] ? UTF_16BE : UTF_16LE;
    }
    long sound = 0;
    long broken = 0;
    try (Reader in = new BufferedReader(new InputStreamReader(Files.newInputStream(raw), UTF_8))) {
      char[] chars = new char[8192];
      for (int count = in.read(chars); count >= 0; count = in.read(chars)) {
        for (int i = 0; i < count; i++) {
          broken += chars[i] == '\ufffd' ? 1 : 0;
          sound += chars[i] >= 0x80 && chars[i] != '\ufffd' ? 1 : 0;
        }
      }
    }
    if (broken > 0 && sound >= broken) {
      throw new BadFileException(
          "part of the text is UTF-8 and part is not; save it again, or name its encoding with --encoding");
    }
    // A replacement character that is really in the file is valid UTF-8, and is refused with its
    // row.
    return broken == 0 || isUtf8(raw) ? UTF_8 : WINDOWS;
  }

  private static boolean isUtf8(Path raw) throws IOException {
    try (Reader in = Files.newBufferedReader(raw)) {
      in.transferTo(Writer.nullWriter());
      return true;
    } catch (CharacterCodingException e) {
      return false;
    }
  }

  private static void transcode(Path raw, Charset charset, Path text) throws IOException {
    CharsetDecoder decoder = charset.newDecoder();
    ByteBuffer bytes = ByteBuffer.allocate(1 << 16);
    CharBuffer chars = CharBuffer.allocate(1 << 17);
    long line = 1;
    try (FileChannel in = FileChannel.open(raw);
        Writer out = Files.newBufferedWriter(text)) {
      for (boolean more = true; more; bytes.compact()) {
        more = in.read(bytes) >= 0;
        boolean failed = decoder.decode(bytes.flip(), chars.clear(), !more).isError();
        for (chars.flip(); chars.hasRemaining(); ) {
          char c = chars.get();
          line += c == '\n' ? 1 : 0;
          // Files that were joined have these in the middle too.
          if (c != '\ufeff' && c != END_OF_FILE_MARK) {
            out.write(c);
          }
        }
        if (failed) {
          throw new BadFileException(
              "line "
                  + line
                  + " is not valid "
                  + charset.name()
                  + "; name the file's encoding with --encoding");
        }
      }
    }
  }
}
