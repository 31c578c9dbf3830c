package io.financechain.server.api.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.financechain.server.Cli;
import io.financechain.server.TestServer;
import java.io.IOException;
import java.net.Socket;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A web page cannot use a server that asks for no token. */
class OriginPolicyTest {
  @RegisterExtension final TestServer server = new TestServer();

  private String deposit(String host, String origin) throws IOException {
    String body = "type=deposit&destination=a&amount=1";
    String headers =
        "Host: "
            + host
            + "\n"
            + (origin == null ? "" : "Origin: " + origin + "\n")
            + "Authorization: Bearer root\nConnection: close\nContent-Length: "
            + body.length();
    try (Socket socket = server.socket("POST /event HTTP/1.1\n" + headers + "\n\n" + body)) {
      return new String(socket.getInputStream().readAllBytes(), UTF_8).substring(9, 12);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "localhost:4000, , 201",
    "[::1]:4000, , 201",
    "127.0.0.1:4000, http://127.0.0.1:4000, 201",
    "127.0.0.1:4000, http://localhost:4000, 201",
    "localhost:4000, http://localhost:3000, 403",
    "localhost:4000, https://site.example, 403",
    "localhost:4000, null, 403",
    "site.example:4000, , 403",
    "site.example:4000, http://site.example:4000, 403",
    "127.0.0.1.site.example:4000, , 403",
    "0.0.0.0:4000, , 403"
  })
  void withoutTokensOnlyItsOwnNamesAreAnswered(String host, String origin, String status)
      throws IOException {
    assertThat(deposit(host, origin)).isEqualTo(status);
    assertThat(server.ledger().getSequence()).isEqualTo(status.equals("201") ? 1 : 0);
  }

  @Test
  void insecureTakesAnyHostAndTokensAnyOrigin() throws IOException {
    server.access.insecure = true;
    server.restart();
    assertThat(deposit("ledger.example", null)).isEqualTo("201");
    assertThat(deposit("ledger.example", "https://site.example")).isEqualTo("403");

    server.askForTokens(TestServer.caller("root", "deposit"));
    assertThat(deposit("ledger.example", "https://site.example")).isEqualTo("201");
  }

  @ParameterizedTest
  @CsvSource({"0.0.0.0:0, 127.0.0.1:0, --http", "127.0.0.1:0, 0.0.0.0:0, --grpc"})
  void withoutTokensItBindsOnlyLoopback(String http, String grpc, String flag) {
    // The folder is in use, so even a server that passed this guard would bind nothing.
    Cli serve = Cli.run("serve", "--data", server.data(), "--http", http, "--grpc", grpc);

    assertThat(serve.err())
        .contains(flag + " 0.0.0.0 is not loopback", "--insecure")
        .hasLineCount(1);
  }
}
