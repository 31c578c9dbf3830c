package io.financechain.server.api.http;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Splitter;
import io.financechain.server.refusal.Refusal;
import io.financechain.server.refusal.RefusalException;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Turns the bytes of a request into text. Bad bytes are refused, never replaced: a replacement
 * character in an account id would send money to the wrong account.
 */
final class Encodings {
  private static final Pattern CHARSET = Pattern.compile("(?i);\\s*charset=\"?([^\";\\s]+)");

  private Encodings() {}

  /** Decodes a body as its first bytes say, else as its content type says, else as UTF-8. */
  static String body(byte[] bytes, @Nullable String contentType) {
    String text = decode("the body", bytes, charsetOf(bytes, contentType));
    return text.startsWith("\ufeff") ? text.substring(1) : text;
  }

  /** Netty gives each byte of a header as one character. */
  static String header(String name, String value) {
    return decode("the " + name + " header", value.getBytes(ISO_8859_1), UTF_8);
  }

  /** Decodes a segment of the request's path. */
  static String pathSegment(String segment) {
    return unescape("the path", segment.getBytes(ISO_8859_1));
  }

  /** Decodes the request's query. */
  static Map<String, String> query(@Nullable String query) {
    return query == null ? Map.of() : pairs("the query", query, ISO_8859_1);
  }

  /** Decodes a form body. */
  static Map<String, String> form(String body) {
    return pairs("the form", body, UTF_8);
  }

  private static Map<String, String> pairs(String what, String text, Charset unescaped) {
    Map<String, String> pairs = new LinkedHashMap<>();
    for (String pair : Splitter.on('&').omitEmptyStrings().split(text.replace('+', ' '))) {
      String[] parts = pair.split("=", 2);
      String name = unescape(what, parts[0].getBytes(unescaped));
      String value = parts.length == 1 ? "" : unescape(what, parts[1].getBytes(unescaped));
      if (pairs.put(name, value) != null) {
        throw RefusalException.invalid(what + " repeats " + Refusal.quote(name));
      }
    }
    return pairs;
  }

  private static String unescape(String what, byte[] escaped) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream(escaped.length);
    for (int i = 0; i < escaped.length; i++) {
      if (escaped[i] != '%') {
        bytes.write(escaped[i]);
      } else if (i + 2 < escaped.length
          && HexFormat.isHexDigit(escaped[i + 1])
          && HexFormat.isHexDigit(escaped[i + 2])) {
        bytes.write(
            HexFormat.fromHexDigit(escaped[i + 1]) * 16 + HexFormat.fromHexDigit(escaped[i + 2]));
        i += 2;
      } else {
        throw RefusalException.invalid(what + " has a % that starts no escape; write it as %25");
      }
    }
    return decode(what, bytes.toByteArray(), UTF_8);
  }

  private static Charset charsetOf(byte[] bytes, @Nullable String contentType) {
    int start = bytes.length < 2 ? -1 : (bytes[0] & 0xff) << 8 | (bytes[1] & 0xff);
    // A body starts with a byte-order mark or with ASCII, so a zero byte gives UTF-16 away too.
    if (start == 0xfeff || (start >> 8) == 0) {
      return UTF_16BE;
    }
    if (start == 0xfffe || (start & 0xff) == 0) {
      return UTF_16LE;
    }
    Matcher declared = CHARSET.matcher(contentType == null ? "" : contentType);
    if (start == 0xefbb || !declared.find()) {
      return UTF_8;
    }
    try {
      return Charset.forName(declared.group(1));
    } catch (IllegalArgumentException e) {
      throw RefusalException.invalid(
          "the charset " + Refusal.quote(declared.group(1)) + " is unknown; send UTF-8");
    }
  }

  private static String decode(String what, byte[] bytes, Charset charset) {
    try {
      return charset.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
    } catch (CharacterCodingException e) {
      throw RefusalException.invalid(what + " is not valid " + charset.name());
    }
  }
}
