package io.financechain.server.api.http;

import com.google.protobuf.Any;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.EnumDescriptor;
import com.google.protobuf.Descriptors.EnumValueDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import io.financechain.v1.ErrorReason;
import io.vertx.core.json.JsonObject;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;

/** Describes requests or replies as OpenAPI schemas, and collects those that others refer to. */
final class Schemas {
  /** Replies have these too, with more fields that are sure to be there. */
  private static final Set<String> ALSO_IN_REQUESTS = Set.of("Leg", "Condition", "Signature");

  private final ProtoComments comments;
  private final boolean isOfReplies;
  private final Map<String, JsonObject> named = new TreeMap<>();

  Schemas(ProtoComments comments, boolean isOfReplies) {
    this.isOfReplies = isOfReplies;
    this.comments = comments;
  }

  Map<String, JsonObject> named() {
    return named;
  }

  JsonObject ofField(FieldDescriptor field) {
    JsonObject schema;
    if (field.isMapField()) {
      schema =
          type("object")
              .put(
                  "additionalProperties", ofValue(field.getMessageType().findFieldByName("value")));
    } else {
      schema = field.isRepeated() ? type("array").put("items", ofValue(field)) : ofValue(field);
    }
    // In OpenAPI 3.0 nothing may stand beside a reference.
    return (schema.containsKey("$ref") ? JsonObject.of("allOf", List.of(schema)) : schema)
        .put("description", comments.of(field));
  }

  JsonObject ofMessage(Descriptor message) {
    return switch (message.getFullName()) {
      case "google.protobuf.Timestamp" -> type("string").put("format", "date-time");
      case "google.protobuf.Duration" ->
          type("string").put("pattern", "^[0-9]+(\\.[0-9]{1,9})?s$").put("example", "90s");
      case "google.protobuf.FieldMask" -> type("string").put("example", "status,overdraft_limit");
      case "google.protobuf.Any" ->
          type("object")
              .put("properties", JsonObject.of("@type", type("string")))
              .put("additionalProperties", true);
      default ->
          reference(
              (isOfReplies && ALSO_IN_REQUESTS.contains(message.getName()) ? "Recorded" : "")
                  + message.getName(),
              schema -> describe(message, schema));
    };
  }

  private void describe(Descriptor message, JsonObject schema) {
    JsonObject properties = new JsonObject();
    message.getFields().forEach(field -> properties.put(field.getName(), ofField(field)));
    schema
        .put("type", "object")
        .put("description", comments.of(message))
        .put("properties", properties);
    List<String> required =
        isOfReplies ? RequiredFields.ofReply(message) : RequiredFields.ofRequest(message);
    if (!required.isEmpty()) {
      schema.put("required", required);
    }
    if (message.getName().endsWith("Response")) {
      // oapi-codegen gives that name to a type of its own.
      schema.put("x-go-name", message.getName().replaceFirst("Response$", "Reply"));
    }
  }

  /** Returns the schema of an error under `/v1`. */
  JsonObject ofError() {
    JsonObject details = ofMessage(Any.getDescriptor());
    details.getJsonObject("properties").put("reason", ofEnum(ErrorReason.getDescriptor()));
    JsonObject fields =
        JsonObject.of(
            "code", type("integer").put("description", "The HTTP status."),
            "status", type("string").put("description", "The gRPC status."),
            "message",
                type("string").put("description", "Names the field or account and the cause."),
            "details", type("array").put("items", details));
    return reference(
        "Error",
        schema ->
            schema
                .put("type", "object")
                .put(
                    "properties",
                    JsonObject.of(
                        "error",
                        type("object")
                            .put("properties", fields)
                            .put("required", List.copyOf(fields.fieldNames()))))
                .put("required", List.of("error")));
  }

  static JsonObject type(String name) {
    return JsonObject.of("type", name);
  }

  private JsonObject ofValue(FieldDescriptor field) {
    return switch (field.getJavaType()) {
      case STRING -> type("string");
      case BOOLEAN -> type("boolean");
      case INT -> type("integer").put("format", "int32");
      case LONG -> type("string").put("format", "int64");
      case BYTE_STRING -> type("string").put("format", "byte");
      case ENUM -> ofEnum(field.getEnumType());
      case MESSAGE -> ofMessage(field.getMessageType());
      case FLOAT, DOUBLE -> throw new IllegalStateException("the API has no floating point");
    };
  }

  private JsonObject ofEnum(EnumDescriptor type) {
    String name =
        (type.getContainingType() == null ? "" : type.getContainingType().getName())
            + type.getName();
    StringBuilder description = new StringBuilder(comments.of(type)).append("\n");
    type.getValues()
        .forEach(
            value ->
                description
                    .append("\n- `")
                    .append(value.getName())
                    .append("`: ")
                    .append(comments.of(value)));
    List<String> values = type.getValues().stream().map(EnumValueDescriptor::getName).toList();
    return reference(
        name,
        schema ->
            schema
                .put("type", "string")
                .put("description", description.toString())
                .put("enum", values));
  }

  private JsonObject reference(String name, Consumer<JsonObject> define) {
    JsonObject schema = new JsonObject();
    if (named.putIfAbsent(name, schema) == null) {
      define.accept(schema);
    }
    return JsonObject.of("$ref", "#/components/schemas/" + name);
  }
}
