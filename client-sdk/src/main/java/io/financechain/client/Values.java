package io.financechain.client;

import com.google.protobuf.Message;
import com.google.protobuf.TextFormat;
import com.google.protobuf.Timestamp;
import io.financechain.format.Limits;
import io.financechain.v1.ErrorReason;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;

/** Converts between Java's values and those of the messages. */
final class Values {
  private Values() {}

  static String text(BigDecimal amount) {
    // Printing 1E+999999999 would take a gigabyte.
    BigDecimal plain =
        Math.abs((long) amount.scale()) > Limits.AMOUNT_CHARACTERS / 2
            ? amount.stripTrailingZeros()
            : amount;
    if (Math.abs((long) plain.scale()) > Limits.AMOUNT_CHARACTERS) {
      throw new InvalidRequestException(
          ErrorReason.INVALID_AMOUNT,
          "the amount is past the limit of " + Limits.AMOUNT_CHARACTERS + " characters");
    }
    return plain.toPlainString();
  }

  /** Protobuf would send half a surrogate pair as "?", and so name another account. */
  static String text(String text) {
    for (int i = 0; i < text.length(); i++) {
      if (Character.isSurrogate(text.charAt(i))) {
        if (!Character.isSupplementaryCodePoint(text.codePointAt(i))) {
          throw new InvalidRequestException(
              ErrorReason.INVALID_REQUEST,
              "a text is not valid Unicode: it has half a surrogate pair");
        }
        i++;
      }
    }
    return text;
  }

  static Map<String, String> text(Map<String, String> pairs) {
    Map<String, String> checked = new HashMap<>();
    pairs.forEach((key, value) -> checked.put(text(key), text(value)));
    return checked;
  }

  static String key(String idempotencyKey) {
    if (idempotencyKey.isEmpty()) {
      throw new InvalidRequestException(
          ErrorReason.INVALID_REQUEST, "an idempotency key must not be empty");
    }
    return text(idempotencyKey);
  }

  static Instant instant(Timestamp time) {
    return Instant.ofEpochSecond(time.getSeconds(), time.getNanos());
  }

  /** Unlike an {@link Instant}, it takes any numbers that a file may hold. */
  static int compare(Timestamp one, Timestamp other) {
    return one.getSeconds() != other.getSeconds()
        ? Long.compare(one.getSeconds(), other.getSeconds())
        : Integer.compare(one.getNanos(), other.getNanos());
  }

  static Timestamp timestamp(Instant time) {
    return Timestamp.newBuilder()
        .setSeconds(time.getEpochSecond())
        .setNanos(time.getNano())
        .build();
  }

  static com.google.protobuf.Duration duration(Duration duration) {
    return com.google.protobuf.Duration.newBuilder()
        .setSeconds(duration.toSeconds())
        .setNanos(duration.toNanosPart())
        .build();
  }

  static Optional<String> unlessEmpty(String text) {
    return text.isEmpty() ? Optional.empty() : Optional.of(text);
  }

  static OptionalLong unlessZero(long number) {
    return number == 0 ? OptionalLong.empty() : OptionalLong.of(number);
  }

  /** Returns a value's class and its message, on one line. */
  static String describe(Object value, Message message) {
    return value.getClass().getSimpleName()
        + "{"
        + TextFormat.printer()
            .escapingNonAscii(false)
            .emittingSingleLine(true)
            .printToString(message)
            .strip()
        + "}";
  }
}
