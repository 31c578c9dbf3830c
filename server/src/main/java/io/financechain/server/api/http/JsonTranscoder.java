package io.financechain.server.api.http;

import static io.financechain.v1.ErrorReason.ROUTE_NOT_FOUND;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import io.financechain.format.Limits;
import io.financechain.server.json.Messages;
import io.financechain.server.refusal.Refusal;
import io.financechain.server.refusal.RefusalException;
import io.grpc.CallOptions;
import io.grpc.Channel;
import io.vertx.core.Future;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Serves every call as JSON, by the routes that the protos declare. It knows no call by name. */
final class JsonTranscoder {
  static final String KEY_FIELD = "idempotency_key";

  /** The name of a map's entry in a query. Clients made from OpenAPI write the brackets. */
  private static final Pattern PAIR =
      Pattern.compile("(?s)(?<field>metadata)(\\.(?<dotted>.*)|\\[(?<bracketed>.*)])");

  private final Channel services;

  JsonTranscoder(Channel services) {
    this.services = services;
  }

  Future<?> handle(Exchange exchange, String rawPath) {
    // Split before decoding, since an account id may hold a slash.
    List<String> path = Route.split(rawPath);
    Map<String, Route> byMethod = new HashMap<>();
    for (Route route : Route.ALL) {
      if (route.matches(path)) {
        byMethod.put(route.httpMethod(), route);
      }
    }
    if (byMethod.isEmpty()) {
      throw new RefusalException(
          ROUTE_NOT_FOUND,
          "there is no route " + Refusal.quote(rawPath) + "; /openapi.json lists them");
    }
    exchange.allow(byMethod.keySet());
    Route route = requireNonNull(byMethod.get(exchange.method()));
    Future<Message.Builder> body =
        route.hasBody()
            ? exchange.readBody(
                Limits.MESSAGE_BYTES,
                json ->
                    json.isBlank() ? route.newRequest() : Messages.parse(json, route.newRequest()))
            : Future.succeededFuture(route.newRequest());
    return body.compose(
        request -> send(exchange, route, withUrlAndHeaders(request, exchange, route, path)));
  }

  private static Message.Builder withUrlAndHeaders(
      Message.Builder request, Exchange exchange, Route route, List<String> path) {
    route
        .pathFields()
        .forEach(
            (field, place) ->
                Messages.setFromText(request, field, Encodings.pathSegment(path.get(place))));
    Encodings.query(exchange.request.query())
        .forEach(
            (name, text) -> {
              Matcher pair = PAIR.matcher(name);
              if (!route.hasBody() && pair.matches()) {
                String key = requireNonNullElse(pair.group("dotted"), pair.group("bracketed"));
                Messages.putFromText(request, pair.group("field"), key, text);
              } else if (!(route.isEventStream() && name.equals(StreamingResponse.SECONDS))) {
                Messages.setFromText(request, name, text);
              }
            });
    if (route.hasBody()) {
      FieldDescriptor key = request.getDescriptorForType().findFieldByName(KEY_FIELD);
      if (key != null) {
        request.setField(key, exchange.idempotencyKey((String) request.getField(key)));
      } else if (!exchange.idempotencyKey("").isEmpty()) {
        // Ignoring it would let a caller believe that a retry is safe.
        throw RefusalException.invalid(
            "this call takes no Idempotency-Key; in a batch, each item has its own idempotency_key");
      }
    }
    return request;
  }

  private Future<Void> send(Exchange exchange, Route route, Message.Builder request) {
    if (route.schema().isServerStreaming()) {
      StreamingResponse.start(
          exchange,
          services.newCall(route.call(), CallOptions.DEFAULT),
          Framing.of(route),
          request,
          Encodings.query(exchange.request.query()).get(StreamingResponse.SECONDS));
      return Future.succeededFuture();
    }
    return exchange
        .call(services, route.call(), request.build())
        .compose(reply -> exchange.print(reply, !route.hasBody()))
        .onSuccess(json -> exchange.answer(200, Exchange.JSON, json))
        .mapEmpty();
  }
}
