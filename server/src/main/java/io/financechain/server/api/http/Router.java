package io.financechain.server.api.http;

import com.google.common.base.Suppliers;
import io.financechain.server.access.Scope;
import io.financechain.server.api.limits.Capacity;
import io.financechain.server.api.metrics.Meters;
import io.financechain.server.refusal.Refusal;
import io.financechain.server.refusal.RefusalException;
import io.grpc.health.v1.HealthCheckRequest;
import io.grpc.health.v1.HealthCheckResponse;
import io.grpc.health.v1.HealthGrpc;
import io.netty.handler.codec.http.TooLongHttpHeaderException;
import io.netty.handler.codec.http.TooLongHttpLineException;
import io.vertx.core.Future;
import io.vertx.core.http.HttpServerRequest;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;

/** Sends each request to its handler, and answers for whichever fails. */
final class Router {
  private final Gateway.Parts parts;
  private final JsonTranscoder bridge;
  private final Console console = new Console();
  private final Map<String, Fixed> fixed;

  /** Answers a request; the future fails if it could not. */
  private interface Handler {
    Future<?> handle(Exchange exchange);
  }

  private record Fixed(String method, Handler handler) {}

  Router(Gateway.Parts parts) {
    OriginalRoutes original = new OriginalRoutes(parts.services());
    Supplier<String> openApi = Suppliers.memoize(() -> OpenApi.document(Route.ALL));
    this.parts = parts;
    this.bridge = new JsonTranscoder(parts.services());
    this.fixed =
        Map.of(
            "",
            new Fixed("GET", Router::toConsole),
            "/event",
            new Fixed("POST", original::event),
            "/balance",
            new Fixed("GET", original::balance),
            "/reset",
            new Fixed("POST", original::reset),
            "/healthz",
            new Fixed("GET", Router::alive),
            "/readyz",
            new Fixed("GET", this::ready),
            "/metrics",
            new Fixed("GET", this::metrics),
            "/openapi.json",
            new Fixed(
                "GET",
                exchange ->
                    exchange
                        .context
                        .executeBlocking(openApi::get, false)
                        .onSuccess(json -> exchange.answer(200, Exchange.JSON, json))));
  }

  static boolean isVersioned(HttpServerRequest request) {
    return request.path() != null && request.path().startsWith("/v1/");
  }

  void route(Exchange exchange) {
    try {
      parts.originPolicy().check(exchange.request);
      if (!parts.cors().handle(exchange)) {
        handle(exchange).onFailure(exchange::fail);
      }
    } catch (RuntimeException e) {
      exchange.fail(e);
    }
  }

  /** Answers what is not HTTP, or has too long a line or too many headers. */
  static void refuseMalformed(Exchange exchange) {
    Throwable cause = exchange.request.decoderResult().cause();
    exchange.closeAfterAnswer();
    if (cause instanceof TooLongHttpHeaderException) {
      exchange.fail(Capacity.headersTooLarge());
    } else if (cause instanceof TooLongHttpLineException) {
      exchange.fail(
          RefusalException.invalid(
              "the URL is past the limit of " + (Gateway.URL_BYTES >> 10) + " KiB"));
    } else {
      exchange.fail(
          RefusalException.invalid(
              "the request is not valid HTTP: "
                  + Refusal.quote(String.valueOf(cause.getMessage()))));
    }
  }

  private Future<?> handle(Exchange exchange) {
    String path = String.valueOf(exchange.request.path());
    Fixed route = fixed.get(path.endsWith("/") ? path.substring(0, path.length() - 1) : path);
    if (route == null) {
      return (path + "/").startsWith(Console.PATH + "/")
          ? console.handle(exchange, path)
          : bridge.handle(exchange, path);
    }
    exchange.allow(Set.of(route.method()));
    return route.handler().handle(exchange);
  }

  private static Future<?> toConsole(Exchange exchange) {
    exchange.request.response().putHeader("Location", Console.PATH);
    exchange.answer(
        302,
        Exchange.TEXT,
        "FinanceChain. The console is at /console, and /openapi.json lists the routes.\n");
    return Future.succeededFuture();
  }

  private static Future<?> alive(Exchange exchange) {
    exchange.answer(200, Exchange.TEXT, "OK");
    return Future.succeededFuture();
  }

  private Future<?> metrics(Exchange exchange) {
    return exchange
        .authenticate()
        .compose(
            caller -> {
              caller.requireAllLedgers(Scope.METRICS, "reading the metrics");
              return exchange.context.executeBlocking(parts.meters()::scrape, false);
            })
        .onSuccess(text -> exchange.answer(200, Meters.CONTENT_TYPE, text));
  }

  private Future<?> ready(Exchange exchange) {
    return exchange
        .call(
            parts.services(), HealthGrpc.getCheckMethod(), HealthCheckRequest.getDefaultInstance())
        .onSuccess(
            health -> {
              boolean serving = health.getStatus() == HealthCheckResponse.ServingStatus.SERVING;
              exchange.answer(
                  serving ? 200 : 503,
                  Exchange.TEXT,
                  serving
                      ? "OK"
                      : "not ready: without a majority, stopping, or stopped by a failure");
            });
  }
}
