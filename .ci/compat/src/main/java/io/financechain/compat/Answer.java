package io.financechain.compat;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonPrimitive;
import com.google.protobuf.ByteString;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * What a server said to a call, but for the fields that the release does not know.
 *
 * @param status gRPC's name for it, or HTTP's number
 * @param headers those that a program may act on
 */
record Answer(String status, Map<String, String> headers, JsonElement body) {

  /** Of a backup only the first line can be compared. A restore checks the rest. */
  static JsonElement ofBackup(ByteString file) {
    return new JsonPrimitive(file.toStringUtf8().lines().findFirst().orElse(""));
  }

  boolean succeeded() {
    return status.equals("OK") || status.startsWith("2");
  }

  /** Returns a field of the reply, or nothing if it has none. */
  String text(String field) {
    return body instanceof JsonObject reply && reply.has(field)
        ? reply.get(field).getAsString()
        : "";
  }

  /** Returns that field of each row of a list. */
  List<String> column(String list, String field) {
    return body instanceof JsonObject reply && reply.has(list)
        ? reply.getAsJsonArray(list).asList().stream()
            .map(row -> row.getAsJsonObject().get(field).getAsString())
            .toList()
        : List.of();
  }

  /** Returns the reason of its error, or those of a batch's items. */
  List<String> reasons() {
    return values().entrySet().stream()
        .filter(value -> value.getKey().endsWith("error.details[0].reason"))
        .map(value -> value.getValue().getAsString())
        .toList();
  }

  /**
   * Returns each value and each empty list or object, by a path such as `body.accounts[0].hash`.
   */
  Map<String, JsonElement> values() {
    Map<String, JsonElement> values = new LinkedHashMap<>();
    headers.forEach((name, value) -> values.put("headers." + name, new JsonPrimitive(value)));
    collect("body", body, values);
    return values;
  }

  private static void collect(String path, JsonElement json, Map<String, JsonElement> values) {
    if (json instanceof JsonObject object && !object.isEmpty()) {
      object.asMap().forEach((name, value) -> collect(path + "." + name, value, values));
    } else if (json.isJsonArray() && !json.getAsJsonArray().isEmpty()) {
      for (int i = 0; i < json.getAsJsonArray().size(); i++) {
        collect(path + "[" + i + "]", json.getAsJsonArray().get(i), values);
      }
    } else {
      values.put(path, json);
    }
  }

  @Override
  public String toString() {
    return status + " " + body;
  }
}
