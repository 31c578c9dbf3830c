package io.financechain.server.cli.output;

import com.google.common.base.Joiner;
import com.google.protobuf.Message;
import io.financechain.server.json.Json;
import java.util.HexFormat;
import java.util.Map;
import java.util.TreeMap;

/** Keeps users' text from acting on a terminal. */
public final class Terminal {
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

  /** Returns metadata as key=value pairs, in the order of the keys. */
  public static String pairs(Map<String, String> metadata) {
    return Joiner.on(", ").withKeyValueSeparator('=').join(new TreeMap<>(metadata));
  }

  /** Returns text as a shell must be given it to take it for one word. */
  public static String shellWord(String text) {
    return text.matches("[\\w./:=,-]+") ? text : "'" + text.replace("'", "'\\''") + "'";
  }
}
