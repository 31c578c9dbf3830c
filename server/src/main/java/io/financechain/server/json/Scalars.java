package io.financechain.server.json;

import static com.google.common.base.Preconditions.checkArgument;
import static io.financechain.v1.ErrorReason.INVALID_AMOUNT;
import static io.financechain.v1.ErrorReason.INVALID_REQUEST;

import com.google.common.base.Ascii;
import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.EnumDescriptor;
import com.google.protobuf.Descriptors.EnumValueDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Duration;
import com.google.protobuf.FieldMask;
import com.google.protobuf.Message;
import com.google.protobuf.Timestamp;
import com.google.protobuf.util.Durations;
import com.google.protobuf.util.FieldMaskUtil;
import com.google.protobuf.util.Timestamps;
import io.financechain.server.refusal.Refusal;
import io.financechain.server.refusal.RefusalException;
import java.text.ParseException;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.util.Base64;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Reads the values that JSON and URLs give as one piece of text. */
final class Scalars {
  private static final Pattern INTEGER = Pattern.compile("-?[0-9]{1,19}");
  private static final Pattern SECONDS = Pattern.compile("-?[0-9]{1,12}(\\.[0-9]{1,9})?s");
  private static final Set<Descriptor> TEXT_MESSAGES =
      Set.of(Timestamp.getDescriptor(), Duration.getDescriptor(), FieldMask.getDescriptor());

  private static final Set<String> AMOUNTS =
      Set.of("amount", "amounts", "min_available", "max_balance", "min_amount", "max_amount");

  private Scalars() {}

  static boolean isScalar(FieldDescriptor field) {
    return field.getJavaType() != FieldDescriptor.JavaType.MESSAGE
        || TEXT_MESSAGES.contains(field.getMessageType());
  }

  static Object parse(FieldDescriptor field, String text, String path) {
    try {
      return switch (field.getJavaType()) {
        case STRING -> Json.unicode(path, text);
        case INT -> Integer.parseInt(integer(text));
        case LONG -> Long.parseLong(integer(text));
        case BOOLEAN -> bool(text);
        case BYTE_STRING ->
            ByteString.copyFrom(
                Base64.getDecoder().decode(text.replace('-', '+').replace('_', '/')));
        case ENUM -> constant(field.getEnumType(), text);
        case MESSAGE -> message(field.getMessageType(), text);
        case FLOAT, DOUBLE -> throw new IllegalStateException("the API has no floating point");
      };
    } catch (IllegalArgumentException | DateTimeException e) {
      throw wrong(field, path, Refusal.quote(text));
    }
  }

  static RefusalException wrong(FieldDescriptor field, String path, String shown) {
    return new RefusalException(
        AMOUNTS.contains(field.getName()) ? INVALID_AMOUNT : INVALID_REQUEST,
        path + " must be " + expected(field) + ", but is " + Ascii.truncate(shown, 200, "..."));
  }

  private static String expected(FieldDescriptor field) {
    return switch (field.getJavaType()) {
      case STRING -> "a string";
      case INT -> "a whole number of 32 bits";
      case LONG -> "a whole number of 64 bits";
      case BOOLEAN -> "true or false";
      case BYTE_STRING -> "base64";
      case ENUM ->
          field.getEnumType().getValues().stream()
              .skip(1)
              .map(EnumValueDescriptor::getName)
              .collect(Collectors.joining(", ", "one of ", ""));
      default ->
          switch (field.getMessageType().getName()) {
            case "Timestamp" -> "a time such as \"2030-01-31T12:00:00Z\"";
            case "Duration" -> "a duration in seconds such as \"90s\"";
            default -> "field names in one string, such as \"status,owner_key\"";
          };
    };
  }

  private static String integer(String text) {
    checkArgument(INTEGER.matcher(text).matches());
    return text;
  }

  private static boolean bool(String text) {
    checkArgument(text.equalsIgnoreCase("true") || text.equalsIgnoreCase("false"));
    return Boolean.parseBoolean(text);
  }

  private static EnumValueDescriptor constant(EnumDescriptor type, String text) {
    EnumValueDescriptor value =
        INTEGER.matcher(text).matches()
            ? type.findValueByNumber(Integer.parseInt(text))
            : type.findValueByName(text);
    checkArgument(value != null);
    return value;
  }

  private static Message message(Descriptor type, String text) {
    if (type.equals(Timestamp.getDescriptor())) {
      // The plus of an offset arrives as a space when it is typed into a URL.
      Instant time =
          OffsetDateTime.parse(text.replaceFirst(" (?=\\d\\d:\\d\\d$)", "+")).toInstant();
      return Timestamps.checkValid(
          Timestamp.newBuilder().setSeconds(time.getEpochSecond()).setNanos(time.getNano()));
    }
    if (type.equals(Duration.getDescriptor())) {
      checkArgument(SECONDS.matcher(text).matches());
      try {
        return Durations.parse(text);
      } catch (ParseException e) {
        throw new IllegalArgumentException(e);
      }
    }
    return FieldMaskUtil.fromJsonString(text);
  }
}
