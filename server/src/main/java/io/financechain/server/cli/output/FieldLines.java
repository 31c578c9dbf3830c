package io.financechain.server.cli.output;

import com.google.common.base.Strings;
import com.google.protobuf.ByteString;
import com.google.protobuf.Duration;
import com.google.protobuf.MapEntry;
import com.google.protobuf.Message;
import com.google.protobuf.Timestamp;
import com.google.protobuf.util.Durations;
import com.google.protobuf.util.Timestamps;
import io.financechain.v1.Leg;
import io.financechain.v1.Transaction;
import java.io.PrintWriter;
import java.util.Base64;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Prints any message for people: a line for each field that is not empty, under its name in the
 * API.
 */
public final class FieldLines {
  private FieldLines() {}

  public static void print(Message message, PrintWriter out) {
    print(message, "", out);
  }

  private static void print(Message message, String indent, PrintWriter out) {
    int width =
        message.getAllFields().keySet().stream()
            .mapToInt(field -> field.getName().length())
            .max()
            .orElse(0);
    message
        .getAllFields()
        .forEach(
            (field, value) -> {
              String name = indent + Strings.padEnd(field.getName(), width + 2, ' ');
              for (Object one : field.isRepeated() ? (List<?>) value : List.of(value)) {
                String text = text(one);
                out.println(Terminal.safe(text == null ? name.stripTrailing() : name + text));
                if (text == null) {
                  print((Message) one, indent + "  ", out);
                }
              }
            });
  }

  /** Returns null for a message that needs lines of its own. */
  private static @Nullable String text(Object value) {
    if (value instanceof Timestamp time) {
      return Timestamps.toString(time);
    }
    if (value instanceof Duration duration) {
      return Durations.toString(duration);
    }
    if (value instanceof ByteString bytes) {
      return Base64.getEncoder().encodeToString(bytes.toByteArray());
    }
    if (value instanceof MapEntry<?, ?> pair) {
      return pair.getKey() + "=" + pair.getValue();
    }
    if (value instanceof Leg leg) {
      return TransactionLines.what(Transaction.newBuilder().addLegs(leg))
          + (leg.getUpTo() ? ", at most" : "")
          + (leg.getFallbackOriginsCount() > 0
              ? ", or else from " + String.join(", ", leg.getFallbackOriginsList())
              : "");
    }
    return value instanceof Message ? null : value.toString();
  }
}
