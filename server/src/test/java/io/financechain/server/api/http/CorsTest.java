package io.financechain.server.api.http;

import static org.assertj.core.api.Assertions.assertThat;

import io.financechain.server.Cli;
import io.financechain.server.TestServer;
import java.io.IOException;
import java.net.http.HttpResponse;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class CorsTest {
  private static final String SITE = "https://app.example";

  @RegisterExtension final TestServer server = new TestServer();

  private HttpResponse<String> from(String origin, String method) {
    return server.request(method, "/v1/ledger", new byte[0], "Origin", origin);
  }

  private static String allowed(HttpResponse<String> response) {
    return response.statusCode()
        + " "
        + response.headers().firstValue("Access-Control-Allow-Origin").orElse("none");
  }

  @Test
  void onlyANamedSiteMayReadAnswersAndItStillNeedsAToken() throws IOException {
    server.askForTokens(TestServer.caller("page", "read"));
    assertThat(allowed(from(SITE, "OPTIONS"))).isEqualTo("405 none");
    server.access.corsOrigins = List.of("HTTPS://App.example:443/");
    server.restart();

    assertThat(allowed(from(SITE, "OPTIONS"))).isEqualTo("204 " + SITE);
    assertThat(
            from(SITE, "OPTIONS")
                .headers()
                .firstValue("Access-Control-Allow-Headers")
                .orElseThrow())
        .contains("Authorization", "Idempotency-Key");
    assertThat(allowed(from(SITE, "GET"))).isEqualTo("401 " + SITE);
    server.as("page");
    assertThat(allowed(from(SITE, "GET"))).isEqualTo("200 " + SITE);
    for (String other : List.of("null", "http://app.example", SITE + ".test", SITE + ":8443")) {
      assertThat(allowed(from(other, "OPTIONS"))).isEqualTo("403 none");
      assertThat(allowed(from(other, "GET"))).isEqualTo("200 none");
    }
  }

  @Test
  void theFlagNeedsTokensAndAnOrigin() {
    assertThat(Cli.run("serve", "--cors-origin", SITE, "--insecure").err())
        .contains("needs --auth");
    for (String wrong : List.of("*", "null", "app.example", SITE + "/page", "https://*.example")) {
      assertThat(Cli.run("serve", "--cors-origin", wrong, "--auth", "none.json").err())
          .contains("is not an origin");
    }
  }
}
