package io.financechain.server.json;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import io.financechain.server.refusal.Refusal;
import io.financechain.server.refusal.RefusalException;
import java.io.IOException;
import java.util.HashSet;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Reads protobuf's JSON mapping into a message. Protobuf's own parser takes malformed JSON, lets
 * the last of two equal keys win, and does not say which field is wrong, so it is not used.
 *
 * <p>The methods throw {@link RefusalException} with the path of the field at fault.
 */
public final class Messages {
  private Messages() {}

  /** Reads a JSON object into a builder, and returns that. */
  @CanIgnoreReturnValue
  public static <B extends Message.Builder> B parse(String json, B builder) {
    Json.readObject(json, members(builder, ""));
    return builder;
  }

  /** Reads the value at which a parser stands into a field. */
  public static void readField(
      JsonParser parser, Message.Builder builder, FieldDescriptor field, String path)
      throws IOException {
    if (parser.currentToken() == JsonToken.VALUE_NULL) {
      return;
    }
    if (field.isMapField()) {
      expect(parser, JsonToken.START_OBJECT, path, "an object");
      Json.readMembers(
          parser,
          (key, value) -> builder.addRepeatedField(field, entry(builder, field, key, value, path)));
    } else if (field.isRepeated()) {
      expect(parser, JsonToken.START_ARRAY, path, "an array");
      for (int i = 0; parser.nextToken() != JsonToken.END_ARRAY; i++) {
        builder.addRepeatedField(field, value(parser, builder, field, path + "[" + i + "]"));
      }
    } else if (field.getRealContainingOneof() != null
        && builder.hasOneof(field.getRealContainingOneof())) {
      throw RefusalException.invalid(
          path
              + " cannot stand beside "
              + builder.getOneofFieldDescriptor(field.getRealContainingOneof()).getName());
    } else {
      builder.setField(field, value(parser, builder, field, path));
    }
  }

  /** Sets a field from a URL or a header. One that is set already must have the same value. */
  public static void setFromText(Message.Builder builder, String name, String text) {
    FieldDescriptor field = field(builder.getDescriptorForType(), name, "");
    if (field.isRepeated() || !Scalars.isScalar(field)) {
      throw RefusalException.invalid(
          name
              + " can be given only in the body"
              + (field.isMapField() ? "; or, in a search, as " + name + ".KEY=VALUE" : ""));
    }
    Object value = Scalars.parse(field, text, field.getName());
    if (builder.hasField(field) && !builder.getField(field).equals(value)) {
      throw RefusalException.invalid(field.getName() + " is given twice, with different values");
    }
    builder.setField(field, value);
  }

  /** Adds a pair of texts from a URL to a map, which must not have that key yet. */
  public static void putFromText(Message.Builder builder, String name, String key, String value) {
    FieldDescriptor map = field(builder.getDescriptorForType(), name, "");
    FieldDescriptor keyField = map.getMessageType().findFieldByName("key");
    for (int i = 0; i < builder.getRepeatedFieldCount(map); i++) {
      if (((Message) builder.getRepeatedField(map, i)).getField(keyField).equals(key)) {
        throw RefusalException.invalid(name + " has the key " + Refusal.quote(key) + " twice");
      }
    }
    builder.addRepeatedField(
        map,
        builder
            .newBuilderForField(map)
            .setField(keyField, key)
            .setField(map.getMessageType().findFieldByName("value"), value)
            .build());
  }

  private static Json.MemberReader members(Message.Builder builder, String prefix) {
    Set<FieldDescriptor> seen = new HashSet<>();
    return (name, parser) -> {
      FieldDescriptor field = field(builder.getDescriptorForType(), name, prefix);
      if (!seen.add(field)) {
        throw RefusalException.invalid(prefix + field.getName() + " is given twice");
      }
      readField(parser, builder, field, prefix + field.getName());
    };
  }

  private static FieldDescriptor field(Descriptor type, String name, String prefix) {
    for (FieldDescriptor field : type.getFields()) {
      if (field.getName().equals(name) || field.getJsonName().equals(name)) {
        return field;
      }
    }
    String known =
        type.getFields().stream().map(FieldDescriptor::getName).collect(Collectors.joining(", "));
    throw RefusalException.invalid(
        "unknown field " + Refusal.quote(prefix + name) + "; the fields are " + known);
  }

  private static Message entry(
      Message.Builder parent, FieldDescriptor map, String key, JsonParser parser, String path)
      throws IOException {
    Message.Builder entry = parent.newBuilderForField(map);
    FieldDescriptor keyField = map.getMessageType().findFieldByName("key");
    FieldDescriptor valueField = map.getMessageType().findFieldByName("value");
    entry.setField(keyField, Scalars.parse(keyField, key, path));
    entry.setField(
        valueField, value(parser, entry, valueField, path + "[" + Refusal.quote(key) + "]"));
    return entry.build();
  }

  private static Object value(
      JsonParser parser, Message.Builder parent, FieldDescriptor field, String path)
      throws IOException {
    if (!Scalars.isScalar(field)) {
      expect(parser, JsonToken.START_OBJECT, path, "an object");
      Message.Builder child = parent.newBuilderForField(field);
      Json.readMembers(parser, members(child, path + "."));
      return child.build();
    }
    // A number keeps its text, so an amount sent as one passes through no floating point.
    JsonToken token = parser.currentToken();
    boolean fits =
        field.getJavaType() == FieldDescriptor.JavaType.BOOLEAN
            ? token.isBoolean()
            : token == JsonToken.VALUE_STRING || token.isNumeric();
    if (!fits) {
      throw Scalars.wrong(field, path, token.isStructStart() ? "nested" : parser.getText());
    }
    return Scalars.parse(field, parser.getText(), path);
  }

  private static void expect(JsonParser parser, JsonToken token, String path, String what) {
    if (parser.currentToken() != token) {
      throw RefusalException.invalid(path + " must be " + what);
    }
  }
}
