package io.financechain.compat;

import static com.google.common.collect.ImmutableMap.toImmutableMap;

import com.google.common.collect.ImmutableMap;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.Message;
import com.google.protobuf.util.JsonFormat;
import com.google.rpc.ErrorDetailsProto;
import io.financechain.v1.AdminServiceProto;
import io.financechain.v1.BatchItem;
import io.financechain.v1.LedgerServiceProto;
import java.util.stream.Stream;

/** The released calls, and their messages as JSON. */
final class Protos {
  static final ImmutableMap<String, MethodDescriptor> METHODS =
      Stream.of(LedgerServiceProto.getDescriptor(), AdminServiceProto.getDescriptor())
          .flatMap(file -> file.getServices().stream())
          .flatMap(service -> service.getMethods().stream())
          .collect(toImmutableMap(MethodDescriptor::getName, method -> method));

  private static final JsonFormat.Printer PRINTER =
      JsonFormat.printer()
          .preservingProtoFieldNames()
          .omittingInsignificantWhitespace()
          .usingTypeRegistry(
              JsonFormat.TypeRegistry.newBuilder()
                  .add(ErrorDetailsProto.getDescriptor().getMessageTypes())
                  .build());

  private Protos() {}

  /** Reads JSON in which plain words need no quotes. */
  static Message parse(Descriptor type, String json) {
    DynamicMessage.Builder message = DynamicMessage.newBuilder(type);
    try {
      JsonFormat.parser().merge(JsonParser.parseString(json).toString(), message);
    } catch (InvalidProtocolBufferException e) {
      throw new IllegalArgumentException(json + " is no " + type.getName(), e);
    }
    return message.build();
  }

  /** Leaves out the fields that the release does not know. */
  static JsonObject json(Message message) {
    try {
      return JsonParser.parseString(PRINTER.print(message)).getAsJsonObject();
    } catch (InvalidProtocolBufferException e) {
      throw new IllegalArgumentException("cannot print " + message, e);
    }
  }

  /** Drops the fields that the release does not know. A map's keys are data, and all stay. */
  static void dropAddedFields(Descriptor type, JsonElement json) {
    if (json.isJsonArray()) {
      json.getAsJsonArray().forEach(element -> dropAddedFields(type, element));
    } else if (json.isJsonObject() && type.getFullName().startsWith("financechain.")) {
      JsonObject object = json.getAsJsonObject();
      object.keySet().removeIf(name -> type.findFieldByName(name) == null);
      for (FieldDescriptor field : type.getFields()) {
        if (field.getType() == FieldDescriptor.Type.MESSAGE
            && !field.isMapField()
            && object.has(field.getName())) {
          dropAddedFields(field.getMessageType(), object.get(field.getName()));
        }
      }
    }
  }

  /** Returns a write's request as an item of a batch. */
  static BatchItem item(Message write) throws InvalidProtocolBufferException {
    FieldDescriptor field =
        BatchItem.getDescriptor().getFields().stream()
            .filter(one -> one.getMessageType().equals(write.getDescriptorForType()))
            .findFirst()
            .orElseThrow();
    BatchItem.Builder item = BatchItem.newBuilder();
    return item.setField(
            field, item.newBuilderForField(field).mergeFrom(write.toByteString()).build())
        .build();
  }

  /** Returns a message with a field set, or as it is if its type has no such field. */
  static Message with(Message message, String name, Object value) {
    FieldDescriptor field = message.getDescriptorForType().findFieldByName(name);
    return field == null ? message : message.toBuilder().setField(field, value).build();
  }
}
