package io.financechain.server.api.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.financechain.server.Cli;
import io.financechain.server.TestServer;
import java.io.IOException;
import java.net.http.HttpResponse;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** How the console's files are served. What they do is tried in a browser, by .ci/console/run. */
class ConsoleTest {
  @RegisterExtension final TestServer server = new TestServer();

  private HttpResponse<String> get(String path, String... headers) {
    return server.request("GET", path, new byte[0], headers);
  }

  @Test
  void everyFileThatAPageNamesIsServedWithoutAToken() throws IOException {
    server.askForTokens(TestServer.caller("reader", "read"));
    String pages =
        get("/console").body() + get("/console/api.html").body() + get("/console/chart.js").body();
    assertThat(
            Pattern.compile("\"(/console/[^\"]+)\"")
                .matcher(pages)
                .results()
                .map(link -> get(link.group(1))))
        .hasSizeGreaterThan(8)
        .allSatisfy(
            file -> {
              assertThat(file.statusCode()).isEqualTo(200);
              assertThat(file.body().getBytes(UTF_8))
                  .hasSize((int) file.headers().firstValueAsLong("Content-Length").orElseThrow());
            });
    assertThat(get("/console/").headers().firstValue("Content-Security-Policy").orElseThrow())
        .contains("default-src 'none'")
        .doesNotContain("unsafe");
    assertThat(get("/").headers().firstValue("Location")).contains("/console");
  }

  @Test
  void aFileThatTheBrowserHasIsNotSentAgain() {
    String tag = get("/console/main.js").headers().firstValue("ETag").orElseThrow();
    assertThat(get("/console/main.js", "If-None-Match", tag).statusCode()).isEqualTo(304);
    assertThat(get("/console/dom.js", "If-None-Match", tag).statusCode()).isEqualTo(200);
    assertThat(server.http("HEAD", "/console/swagger-ui.js", "")).isEqualTo("200 ");
  }

  @Test
  void nothingElseOfTheJarIs() {
    assertThat(
            List.of(
                "/console/none.js",
                "/console/../logback.xml",
                "/console/%2e%2e/logback.xml",
                "/console//main.js",
                "/consoles"))
        .allSatisfy(path -> assertThat(get(path).statusCode()).isEqualTo(404));
    assertThat(server.http("POST", "/console", "")).startsWith("405");
  }

  @Test
  void theDemoTakesNoFolderOfYours() {
    Cli serve = Cli.run("serve", "--demo", "--data", server.file("kept"));
    assertThat(serve.err()).contains("--demo is a throwaway ledger", "--data");
    assertThat(serve.status()).isEqualTo(2);
  }
}
