package io.financechain.server.api.http;

import static io.financechain.v1.ErrorReason.ROUTE_NOT_FOUND;

import com.google.protobuf.ByteString;
import io.financechain.format.Sha256;
import io.financechain.server.refusal.Refusal;
import io.financechain.server.refusal.RefusalException;
import io.vertx.core.Future;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Serves the console's files from the jar. They hold no data, so they need no token. */
final class Console {
  static final String PATH = "/console";

  private static final String POLICY =
      "default-src 'none'; script-src 'self'; connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; ";
  private static final String OWN_POLICY =
      POLICY + "style-src 'self'; img-src 'self'; require-trusted-types-for 'script'";

  /** Swagger UI sets styles inline, and has its pictures in its style sheet. */
  private static final String SWAGGER_POLICY =
      POLICY + "style-src 'self' 'unsafe-inline'; img-src 'self' data:";

  private static final Pattern NAME = Pattern.compile("/([a-z-]+\\.(html|js|css|svg))");
  private static final Map<String, String> TYPES =
      Map.of(
          "html", "text/html", "js", "text/javascript", "css", "text/css", "svg", "image/svg+xml");

  /** By the name under which each is served: its WebJar, and its path in that. */
  private static final Map<String, List<String>> LIBRARIES =
      Map.of(
          "uplot.js", List.of("org.webjars.npm/uplot", "dist/uPlot.esm.js"),
          "uplot.css", List.of("org.webjars.npm/uplot", "dist/uPlot.min.css"),
          "swagger-ui.js", List.of("org.webjars/swagger-ui", "swagger-ui-bundle.js"),
          "swagger-ui.css", List.of("org.webjars/swagger-ui", "swagger-ui.css"));

  private final Map<String, Content> loaded = new ConcurrentHashMap<>();

  private record Content(ByteString bytes, String tag) {}

  Future<?> handle(Exchange exchange, String path) {
    String rest = path.substring(PATH.length());
    Matcher name = NAME.matcher(rest.length() <= 1 ? "/index.html" : rest);
    if (!name.matches()) {
      throw missing(path);
    }
    exchange.allow(Set.of("GET"));
    return exchange
        .context
        .executeBlocking(() -> loaded.computeIfAbsent(name.group(1), Console::load), false)
        .onSuccess(
            content -> {
              exchange
                  .request
                  .response()
                  .putHeader(
                      "Content-Security-Policy",
                      name.group(1).equals("api.html") ? SWAGGER_POLICY : OWN_POLICY)
                  .putHeader("X-Content-Type-Options", "nosniff")
                  .putHeader("Referrer-Policy", "no-referrer")
                  .putHeader("Cache-Control", "no-cache")
                  .putHeader("ETag", content.tag());
              boolean unchanged = content.tag().equals(exchange.request.getHeader("If-None-Match"));
              exchange.answerInPieces(
                  unchanged ? 304 : 200,
                  TYPES.get(name.group(2)) + "; charset=utf-8",
                  unchanged ? ByteString.EMPTY : content.bytes());
            });
  }

  private static Content load(String name) {
    try {
      List<String> library = LIBRARIES.get(name);
      try (InputStream in =
          Console.class.getResourceAsStream(
              library == null ? PATH + "/" + name : webJar(library.get(0)) + library.get(1))) {
        if (in == null) {
          throw missing(PATH + "/" + name);
        }
        ByteString bytes = ByteString.copyFrom(in.readAllBytes());
        return new Content(
            bytes, "\"" + HexFormat.of().formatHex(Sha256.of(bytes).toByteArray(), 0, 16) + "\"");
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Returns a WebJar's folder, which has its version in its name. */
  private static String webJar(String artifact) throws IOException {
    Properties pom = new Properties();
    try (InputStream in =
        Console.class.getResourceAsStream("/META-INF/maven/" + artifact + "/pom.properties")) {
      pom.load(in);
    }
    return "/META-INF/resources/webjars/"
        + pom.getProperty("artifactId")
        + "/"
        + pom.getProperty("version")
        + "/";
  }

  private static RefusalException missing(String path) {
    return new RefusalException(ROUTE_NOT_FOUND, "the console has no file " + Refusal.quote(path));
  }
}
