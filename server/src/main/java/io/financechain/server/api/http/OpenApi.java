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

/** Makes the OpenAPI document from the routes that the bridge serves and the protos' comments. */
final class OpenApi {
  private final ProtoComments comments = new ProtoComments();
  private final Schemas schemas = new Schemas(comments);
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
            schemas.named(),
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
          "requestBody", content(Exchange.JSON, schemas.ofMessage(method.getInputType())));
    }
    String replyType = method.isServerStreaming() ? Framing.of(route).contentType : Exchange.JSON;
    return operation.put(
        "responses",
        JsonObject.of(
            "200",
                content(
                        replyType,
                        replyType.equals(Framing.FILE.contentType)
                            ? JsonObject.of("type", "string", "format", "binary")
                            : schemas.ofMessage(method.getOutputType()))
                    .put("description", comments.of(method.getOutputType())),
            "default",
                content(Exchange.JSON, schemas.ofError()).put("description", "The call failed.")));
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
    return parameters;
  }

  private JsonObject parameter(String name, String place, FieldDescriptor field) {
    JsonObject schema = schemas.ofField(field);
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
