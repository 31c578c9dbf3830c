package io.financechain.server.api.http;

import static io.financechain.v1.ErrorReason.PERMISSION_DENIED;
import static java.util.Objects.requireNonNull;

import com.google.common.base.Ascii;
import io.financechain.server.refusal.Refusal;
import io.financechain.server.refusal.RefusalException;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Tells browsers which other sites' pages may call. Each call still needs its token. */
public final class Cors {
  private static final Pattern ORIGIN =
      Pattern.compile("https?://([a-z0-9._-]+|\\[[0-9a-f:]+])(:[0-9]{1,5})?");

  private final Set<String> origins;

  /** Takes origins that {@link #normalised} takes. */
  public Cors(List<String> origins) {
    this.origins =
        origins.stream()
            .map(origin -> requireNonNull(normalised(origin)))
            .collect(Collectors.toUnmodifiableSet());
  }

  /** Returns an origin as a browser sends it, or null if the text is none. */
  public static @Nullable String normalised(String text) {
    String origin = Ascii.toLowerCase(text.strip()).replaceFirst("/$", "");
    return ORIGIN.matcher(origin).matches()
        ? origin.replaceFirst(origin.startsWith("https") ? ":443$" : ":80$", "")
        : null;
  }

  /** Adds its headers to the answer, and returns whether that was to a preflight, and is sent. */
  boolean handle(Exchange exchange) {
    if (origins.isEmpty()) {
      return false;
    }
    HttpServerRequest request = exchange.request;
    String origin = request.getHeader("Origin");
    boolean isAllowed = origin != null && origins.contains(origin);
    request.response().putHeader("Vary", "Origin");
    if (isAllowed) {
      request
          .response()
          .putHeader("Access-Control-Allow-Origin", origin)
          .putHeader(
              "Access-Control-Expose-Headers", "Retry-After, WWW-Authenticate, X-Request-Id");
    }
    if (origin == null || !request.method().equals(HttpMethod.OPTIONS)) {
      return false;
    }
    if (!isAllowed) {
      throw new RefusalException(
          PERMISSION_DENIED,
          "the Origin " + Refusal.quote(origin) + " is not among those of --cors-origin");
    }
    request
        .response()
        .putHeader("Access-Control-Allow-Methods", "GET, HEAD, PATCH, POST")
        .putHeader(
            "Access-Control-Allow-Headers",
            "Authorization, Content-Type, Idempotency-Key, Last-Event-ID, X-Request-Id, baggage, traceparent, tracestate")
        .putHeader("Access-Control-Max-Age", "600");
    exchange.answer(204, Exchange.TEXT, "");
    return true;
  }
}
