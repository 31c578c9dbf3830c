package io.financechain.server.cli.output;

import com.google.common.base.Ascii;
import com.google.common.base.Joiner;
import com.google.protobuf.Message;
import io.financechain.server.json.Json;
import io.financechain.v1.TransactionOrBuilder;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.HexFormat;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;

/** Keeps users' text from acting on a terminal. */
public final class Terminal {
  private static final DateTimeFormatter TIME =
      DateTimeFormatter.ofPattern("uuuu-MM-dd HH:mm:ssXXX", Locale.ROOT);

  private Terminal() {}

  /**
   * Spells out control characters, and those that reverse or break a line, as JSON does. So a line
   * of JSON keeps its meaning.
   */
  public static String safe(String text) {
    StringBuilder safe = new StringBuilder(text.length());
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      boolean acts =
          Character.isISOControl(c) || (c >= 0x2028 && c <= 0x202e) || (c >= 0x2066 && c <= 0x2069);
      if (acts) {
        safe.append("\\u").append(HexFormat.of().toHexDigits(c));
      } else {
        safe.append(c);
      }
    }
    return safe.toString();
  }

  public static String json(Message message) {
    return safe(Json.print(message));
  }

  /** Returns a time to the second, with its offset in a zone. */
  public static String time(Instant time, ZoneId zone) {
    return TIME.format(time.atZone(zone));
  }

  /** Returns a time as RFC 3339 does, with all its digits. */
  static String exactTime(Instant time, ZoneId zone) {
    OffsetDateTime local = time.atZone(zone).toOffsetDateTime();
    return local.getOffset().equals(ZoneOffset.UTC)
        ? time.toString()
        : DateTimeFormatter.ISO_OFFSET_DATE_TIME.format(local);
  }

  public static String type(TransactionOrBuilder transaction) {
    return Ascii.toLowerCase(transaction.getType().name());
  }

  /** Returns metadata as key=value pairs, in the order of the keys. */
  public static String pairs(Map<String, String> metadata) {
    return Joiner.on(", ").withKeyValueSeparator('=').join(new TreeMap<>(metadata));
  }

  /** Returns text as a shell must be given it to take it for one word. */
  public static String shellWord(String text) {
    return text.matches("[\\w./:=,-]+") ? text : "'" + text.replace("'", "'\\''") + "'";
  }
}
