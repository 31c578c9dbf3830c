package io.financechain.server.audit;

import static com.google.common.base.Preconditions.checkArgument;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.google.common.base.Utf8;
import com.google.common.math.LongMath;
import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Timestamp;
import com.google.protobuf.UnsafeByteOperations;
import io.financechain.server.ledger.chain.Buffer;
import io.financechain.server.wire.ProtoFields;
import io.financechain.v1.Transaction;
import java.io.IOException;
import java.time.DateTimeException;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.Base64;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Turns a line of an export straight into the journal's record, which is several times quicker than
 * building a message. It takes only JSON as an export prints it, and leaves all else, with all
 * errors, to the strict parser. It is for one thread.
 */
final class ExportedTransactions {
  private static final JsonFactory FACTORY =
      JsonFactory.builder().disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES).build();
  private static final List<Field> TRANSACTION = fieldsOf(Transaction.getDescriptor());
  private static final int DIGITS_IN_A_LONG = 18;
  private static final int WHOLE_SECONDS = "2030-01-31T12:00:00".length();
  private static final int MICROS_DIGITS = 6;

  private final Buffer bytes = new Buffer(1024);
  private final ProtoFields out = new ProtoFields(bytes);

  /** Transactions that follow each other are mostly of one second. */
  private String second = "";

  private long secondMicros;

  /** A field, with those of its message if it is one. */
  private record Field(String name, int number, FieldDescriptor type, List<Field> members) {}

  /** Returns null for a line that it does not take. */
  @Nullable ByteString record(String line) {
    bytes.clear();
    try (JsonParser json = FACTORY.createParser(line)) {
      json.nextToken();
      message(json, TRANSACTION);
      require(json.nextToken() == null);
      return ByteString.copyFrom(bytes.array(), 0, bytes.size());
    } catch (IOException | IllegalArgumentException | DateTimeException e) {
      return null;
    }
  }

  /** The fields must come in their order, so none comes twice. */
  private void message(JsonParser json, List<Field> fields) throws IOException {
    require(json.currentToken() == JsonToken.START_OBJECT);
    int next = 0;
    for (String name = json.nextFieldName(); name != null; name = json.nextFieldName()) {
      while (next < fields.size() && !fields.get(next).name.equals(name)) {
        next++;
      }
      require(next < fields.size());
      Field field = fields.get(next++);
      json.nextToken();
      if (field.type.isMapField()) {
        pairs(json, field);
      } else if (field.type.isRepeated()) {
        require(json.currentToken() == JsonToken.START_ARRAY);
        while (json.nextToken() != JsonToken.END_ARRAY) {
          value(json, field);
        }
      } else {
        value(json, field);
      }
    }
  }

  private void pairs(JsonParser json, Field field) throws IOException {
    require(json.currentToken() == JsonToken.START_OBJECT);
    String before = null;
    for (String key = json.nextFieldName(); key != null; key = json.nextFieldName()) {
      require(before == null || before.compareTo(key) < 0);
      json.nextToken();
      int start = out.begin(field.number);
      out.element(1, whole(key));
      out.element(2, text(json));
      out.end(start);
      before = key;
    }
  }

  private void value(JsonParser json, Field field) throws IOException {
    if (field.type.getJavaType() == FieldDescriptor.JavaType.MESSAGE) {
      messageValue(json, field);
      return;
    }
    // A zero is left out below, which is wrong where it differs from nothing.
    require(!field.type.hasPresence());
    switch (field.type.getType()) {
      case STRING -> {
        if (field.type.isRepeated()) {
          out.element(field.number, text(json));
        } else {
          out.text(field.number, text(json));
        }
      }
      case BYTES ->
          out.bytes(
              field.number,
              UnsafeByteOperations.unsafeWrap(Base64.getDecoder().decode(text(json))));
      case INT64 -> out.number(field.number, digits(text(json)));
      case INT32 -> {
        require(json.currentToken() == JsonToken.VALUE_NUMBER_INT);
        out.number(field.number, json.getIntValue());
      }
      case ENUM -> {
        var constant = field.type.getEnumType().findValueByName(text(json));
        require(constant != null);
        out.number(field.number, constant.getNumber());
      }
      default -> require(false);
    }
  }

  private void messageValue(JsonParser json, Field field) throws IOException {
    if (field.type.getMessageType().equals(Timestamp.getDescriptor())) {
      out.time(field.number, micros(text(json)));
    } else if (field.type.getMessageType().equals(com.google.protobuf.Duration.getDescriptor())) {
      String seconds = text(json);
      require(seconds.endsWith("s") && seconds.length() <= 12);
      out.time(field.number, 1_000_000 * digits(seconds.substring(0, seconds.length() - 1)));
    } else {
      int start = out.begin(field.number);
      message(json, field.members);
      out.end(start);
    }
  }

  private long micros(String time) {
    int fraction = time.length() - WHOLE_SECONDS - ".Z".length();
    require(time.length() > WHOLE_SECONDS && time.endsWith("Z") && fraction <= MICROS_DIGITS);
    if (second.isEmpty() || !time.startsWith(second)) {
      String whole = time.substring(0, WHOLE_SECONDS);
      long epochSecond = LocalDateTime.parse(whole).toEpochSecond(ZoneOffset.UTC);
      require(epochSecond >= 0);
      secondMicros = 1_000_000 * epochSecond;
      second = whole;
    }
    if (fraction < 0) {
      return secondMicros;
    }
    require(time.charAt(WHOLE_SECONDS) == '.');
    long digits = digits(time.substring(WHOLE_SECONDS + 1, time.length() - 1));
    return secondMicros + digits * LongMath.pow(10, MICROS_DIGITS - fraction);
  }

  private static long digits(String text) {
    require(!text.isEmpty() && text.length() <= DIGITS_IN_A_LONG);
    long number = 0;
    for (int i = 0; i < text.length(); i++) {
      require(text.charAt(i) >= '0' && text.charAt(i) <= '9');
      number = 10 * number + (text.charAt(i) - '0');
    }
    return number;
  }

  private static String text(JsonParser json) throws IOException {
    require(json.currentToken() == JsonToken.VALUE_STRING);
    return whole(json.getText());
  }

  /** Takes text that has no half of a surrogate pair. */
  private static String whole(String text) {
    require(Utf8.encodedLength(text) >= 0);
    return text;
  }

  private static void require(boolean isAsExported) {
    checkArgument(isAsExported);
  }

  private static List<Field> fieldsOf(Descriptor type) {
    return type.getFields().stream()
        .sorted(Comparator.comparingInt(FieldDescriptor::getNumber))
        .map(
            field ->
                new Field(
                    field.getName(),
                    field.getNumber(),
                    field,
                    field.getJavaType() == FieldDescriptor.JavaType.MESSAGE
                        ? fieldsOf(field.getMessageType())
                        : List.of()))
        .toList();
  }
}
