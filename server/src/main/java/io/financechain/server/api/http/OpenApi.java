package io.financechain.server.api.http;

import com.google.common.base.Ascii;
import com.google.protobuf.Descriptors;
import com.google.protobuf.Descriptors.FieldDescriptor;
import io.vertx.core.json.JsonObject;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** Makes the OpenAPI document from the routes that the bridge serves and the protos' comments. */
final class OpenApi {
  private final ProtoComments comments = new ProtoComments();
  private final Schemas requests = new Schemas(comments, false);
  private final Schemas replies = new Schemas(comments, true);
  private final Set<String> operationIds = new HashSet<>();

  private OpenApi() {}

  static String document(List<Route> routes) {
    return new OpenApi().describe(routes).encodePrettily();
  }

  private JsonObject describe(List<Route> routes) {
    Map<String, JsonObject> paths = new LinkedHashMap<>();
    for (Route route : routes) {
      paths
          .computeIfAbsent(route.template(), template -> new JsonObject())
          .put(Ascii.toLowerCase(route.httpMethod()), operation(route));
    }
    List<JsonObject> tags =
        routes.stream()
            .map(route -> route.schema().getService())
            .distinct()
            .map(
                service ->
                    JsonObject.of("name", service.getName(), "description", comments.of(service)))
            .toList();
    Map<String, JsonObject> schemas = new TreeMap<>(requests.named());
    schemas.putAll(replies.named());
    return JsonObject.of(
        "openapi",
        "3.0.3",
        "info",
        JsonObject.of("title", "FinanceChain", "version", "v1"),
        "tags",
        tags,
        "paths",
        paths,
        "components",
        JsonObject.of(
            "schemas",
            schemas,
            "securitySchemes",
            JsonObject.of("token", JsonObject.of("type", "http", "scheme", "bearer"))),
        "security",
        List.of(JsonObject.of("token", List.of()), JsonObject.of()));
  }

  private JsonObject operation(Route route) {
    Descriptors.MethodDescriptor method = route.schema();
    boolean isFirstRoute = operationIds.add(method.getName());
    JsonObject operation =
        JsonObject.of(
            "operationId", method.getName() + (isFirstRoute ? "" : "ByQuery"),
            "tags", List.of(method.getService().getName()),
            "summary", method.getName(),
            "description", comments.of(method),
            "parameters", parameters(route));
    if (route.hasBody()) {
      operation.put(
          "requestBody",
          content(Exchange.JSON, requests.ofMessage(method.getInputType()))
              .put("required", !RequiredFields.ofRequest(method.getInputType()).isEmpty()));
    }
    return operation.put(
        "responses",
        JsonObject.of(
            "200",
            reply(route),
            "default",
            content(Exchange.JSON, replies.ofError()).put("description", "The call failed.")));
  }

  private JsonObject reply(Route route) {
    Descriptors.Descriptor message = route.schema().getOutputType();
    if (!route.schema().isServerStreaming()) {
      return content(Exchange.JSON, replies.ofMessage(message))
          .put("description", comments.of(message));
    }
    Framing framing = Framing.of(route);
    return framing == Framing.FILE
        ? content(framing.contentType, Schemas.type("string").put("format", "binary"))
            .put("description", comments.of(message))
        : content(framing.contentType, Schemas.type("string"))
            .put(
                "description",
                "Server-sent events. The `data` of each is a " + message.getName() + " in JSON.");
  }

  private List<JsonObject> parameters(Route route) {
    List<JsonObject> parameters = new ArrayList<>();
    for (FieldDescriptor field : route.schema().getInputType().getFields()) {
      if (route.pathFields().containsKey(field.getName())) {
        parameters.add(parameter(field.getName(), "path", field).put("required", true));
      } else if (!route.hasBody()) {
        parameters.add(parameter(field.getName(), "query", field));
      } else if (field.getName().equals(JsonTranscoder.KEY_FIELD)) {
        parameters.add(parameter("Idempotency-Key", "header", field));
      }
    }
    if (route.isEventStream()) {
      parameters.add(
          JsonObject.of(
              "name",
              StreamingResponse.SECONDS,
              "in",
              "query",
              "required",
              true,
              "description",
              "The stream ends after so many seconds, since most generated clients wait for its end. A client that reads events as they come may leave this out.",
              "schema",
              Schemas.type("integer")
                  .put("minimum", 1)
                  .put("maximum", StreamingResponse.MAX_SECONDS)
                  .put("default", 2)));
    }
    return parameters;
  }

  private JsonObject parameter(String name, String place, FieldDescriptor field) {
    JsonObject schema = requests.ofField(field);
    JsonObject parameter =
        JsonObject.of(
            "name",
            name,
            "in",
            place,
            "description",
            schema.remove("description"),
            "schema",
            schema);
    return field.isMapField()
        ? parameter.put("style", "deepObject").put("explode", true)
        : parameter;
  }

  private static JsonObject content(String type, JsonObject schema) {
    return JsonObject.of("content", JsonObject.of(type, JsonObject.of("schema", schema)));
  }
}
