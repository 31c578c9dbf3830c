package io.financechain.compat;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import com.google.api.AnnotationsProto;
import com.google.api.HttpRule;
import com.google.common.net.PercentEscaper;
import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import com.google.gson.JsonPrimitive;
import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.MethodDescriptor;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Sends any released call by the route that its proto gives it, and plain HTTP requests. */
final class JsonClient {
  private static final Pattern PATH_FIELD = Pattern.compile("\\{(\\w+)}");
  private static final PercentEscaper ESCAPER = new PercentEscaper("-_.", false);
  private static final HttpClient HTTP =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

  private final String base;

  JsonClient(String base) {
    this.base = base;
  }

  /** Sends a call. A watch ends at the transaction `last`, which it must see. */
  Answer send(Call.Rpc rpc, long last) throws IOException, InterruptedException {
    return read(exchange(route(rpc)), rpc.method(), last);
  }

  /** A reply under /v1 is read as JSON, and any other is kept to the byte. */
  Answer send(Call.Http call) throws IOException, InterruptedException {
    HttpResponse<InputStream> response = exchange(call);
    if (call.target().startsWith("/v1/")) {
      return read(response, methodAt(call.verb(), response.uri().getRawPath()).orElse(null), 0);
    }
    try (InputStream body = response.body()) {
      return answer(response, new JsonPrimitive(new String(body.readAllBytes(), UTF_8)));
    }
  }

  private static Answer read(
      HttpResponse<InputStream> response, @Nullable MethodDescriptor method, long last)
      throws IOException {
    try (InputStream stream = response.body()) {
      if (method == null || response.statusCode() != 200) {
        return answer(response, JsonParser.parseString(new String(stream.readAllBytes(), UTF_8)));
      }
      BufferedReader text = new BufferedReader(new InputStreamReader(stream, UTF_8));
      return answer(
          response,
          switch (method.getName()) {
            case "Watch" -> events(text, method, last);
            case "Backup" -> Answer.ofBackup(ByteString.readFrom(stream));
            default -> known(method, JsonParser.parseReader(text));
          });
    }
  }

  /** Returns the lines of server-sent events but for comments, with their data as JSON. */
  private static JsonArray events(BufferedReader text, MethodDescriptor watch, long last)
      throws IOException {
    JsonArray lines = new JsonArray();
    for (String line = text.readLine(); line != null; line = text.readLine()) {
      if (line.startsWith("data:")) {
        JsonObject data =
            JsonParser.parseString(line.substring("data:".length())).getAsJsonObject();
        lines.add(data.has("error") ? data : known(watch, data));
        if (data.has("error") || data.get("sequence").getAsLong() >= last) {
          break;
        }
      } else if (!line.isEmpty() && !line.startsWith(":")) {
        lines.add(line);
      }
    }
    return lines;
  }

  private static JsonElement known(MethodDescriptor method, JsonElement reply) {
    Protos.dropAddedFields(method.getOutputType(), reply);
    return reply;
  }

  private static Answer answer(HttpResponse<?> response, JsonElement body) {
    Map<String, String> headers = new TreeMap<>();
    for (String name : List.of("allow", "content-type", "retry-after", "www-authenticate")) {
      response.headers().firstValue(name).ifPresent(value -> headers.put(name, value));
    }
    return new Answer(Integer.toString(response.statusCode()), headers, body);
  }

  private HttpResponse<InputStream> exchange(Call.Http call)
      throws IOException, InterruptedException {
    HttpRequest.Builder request =
        HttpRequest.newBuilder(URI.create(base + call.target()))
            .timeout(Duration.ofMinutes(1))
            .method(call.verb(), HttpRequest.BodyPublishers.ofString(call.body()));
    call.caller().headers().forEach(request::header);
    call.headers().forEach(request::header);
    return HTTP.send(request.build(), HttpResponse.BodyHandlers.ofInputStream());
  }

  /** Takes the first route whose path the request can fill, or else the last. */
  private static Call.Http route(Call.Rpc rpc) {
    JsonObject fields = Protos.json(rpc.request());
    List<HttpRule> rules = rules(rpc.method());
    HttpRule rule =
        rules.stream()
            .filter(
                one ->
                    PATH_FIELD
                        .matcher(template(one))
                        .results()
                        .allMatch(name -> fields.has(name.group(1))))
            .findFirst()
            .orElse(rules.get(rules.size() - 1));
    String path =
        PATH_FIELD
            .matcher(template(rule))
            .replaceAll(name -> ESCAPER.escape(rpc.text(name.group(1))));
    PATH_FIELD.matcher(template(rule)).results().forEach(name -> fields.remove(name.group(1)));
    String verb = rule.getPatternCase().name();
    if (!rule.getBody().isEmpty()) {
      return new Call.Http(rpc.caller(), verb, path, Map.of(), fields.toString());
    }
    String query =
        fields.entrySet().stream()
            .map(field -> field.getKey() + "=" + ESCAPER.escape(field.getValue().getAsString()))
            .collect(joining("&"));
    return new Call.Http(
        rpc.caller(), verb, query.isEmpty() ? path : path + "?" + query, Map.of(), "");
  }

  private static Optional<MethodDescriptor> methodAt(String verb, String path) {
    return Protos.METHODS.values().stream()
        .filter(
            method ->
                rules(method).stream()
                    .anyMatch(
                        rule ->
                            rule.getPatternCase().name().equals(verb)
                                && path.matches(
                                    PATH_FIELD.matcher(template(rule)).replaceAll("[^/]+"))))
        .findFirst();
  }

  private static List<HttpRule> rules(MethodDescriptor method) {
    HttpRule rule = method.getOptions().getExtension(AnnotationsProto.http);
    return Stream.concat(Stream.of(rule), rule.getAdditionalBindingsList().stream()).toList();
  }

  private static String template(HttpRule rule) {
    return (String)
        rule.getField(
            HttpRule.getDescriptor().findFieldByNumber(rule.getPatternCase().getNumber()));
  }
}
