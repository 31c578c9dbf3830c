package io.financechain.server.api.http;

import static io.financechain.server.Items.deposit;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.financechain.server.Cli;
import io.financechain.server.TestServer;
import java.io.IOException;
import java.net.Socket;
import java.net.SocketException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Long headers, old clients and proxies. */
class HttpLimitsTest {
  @RegisterExtension final TestServer server = new TestServer();

  private Socket overHttp10(String path) throws IOException {
    Socket socket =
        server.socket("GET " + path + " HTTP/1.0\nHost: localhost\nConnection: keep-alive\n\n");
    // Less than the time after which an idle connection is closed anyway.
    socket.setSoTimeout(40_000);
    return socket;
  }

  private static String head(Socket socket) throws IOException {
    StringBuilder head = new StringBuilder();
    while (head.indexOf("\r\n\r\n") < 0) {
      head.append(new String(socket.getInputStream().readNBytes(1), ISO_8859_1));
    }
    return head.toString();
  }

  @Test
  void anEventIsPostedThoughItsCallerDoesNotWaitForTheAnswer() throws IOException {
    String body = "type=deposit&destination=a&amount=1";
    for (int i = 0; i < 20; i++) {
      server
          .socket(
              "POST /event HTTP/1.1\nHost: localhost\nContent-Length: %s\n\n%s"
                  .formatted(body.length(), body))
          .close();
    }
    TestServer.await(() -> server.ledger().getSequence() == 20);
    assertThat(server.balance("a")).isEqualTo("20.00");
  }

  @Test
  void theLimitsOnHeadersAndUrlsAreNamed() {
    assertThat(server.http("GET", "/healthz", "", "Cookie", "c".repeat(31 << 10)))
        .isEqualTo("200 OK");
    assertThat(server.http("GET", "/v1/ledger", "", "Cookie", "c".repeat(33 << 10)))
        .startsWith("400")
        .contains("INVALID_REQUEST", "the headers are past the limit of 32 KiB");
    assertThat(server.http("GET", "/v1/accounts/" + "a".repeat(5000), ""))
        .startsWith("400")
        .contains("the URL is past the limit of 4 KiB");
    assertThat(server.as("t".repeat(33 << 10)).cli("balance", "a", "--timeout", "5").err())
        .contains("past the limit of 32 KiB");
  }

  @Test
  void aBackupOverHttp10EndsWithItsConnection() throws IOException {
    server.write(deposit("a", "1"));
    try (Socket socket = overHttp10("/v1/backup")) {
      assertThat(head(socket))
          .containsIgnoringCase("X-Accel-Buffering: no")
          .doesNotContainIgnoringCase("keep-alive");
      Path backup = Files.write(server.file("backup"), socket.getInputStream().readAllBytes());

      assertThat(Cli.run("restore", backup, "--data", server.file("copy")).status()).isZero();
    }
  }

  @Test
  void aWatchOverHttp10EndsWithItsConnection() throws IOException {
    server.write(deposit("a", "1"));
    try (Socket socket = overHttp10("/v1/watch")) {
      assertThat(head(socket)).containsIgnoringCase("X-Accel-Buffering: no");
      server.http("POST", "/reset", "");

      assertThat(socket.getInputStream()).asString(ISO_8859_1).contains("event: error");
    }
  }

  @Test
  void aBackupThatBreaksOffOverHttp10DoesNotLookWhole() throws IOException {
    server.writeMegabytes(16);
    try (Socket socket = overHttp10("/v1/backup")) {
      assertThat(head(socket)).startsWith("HTTP/1.0 200");
      server.http("POST", "/reset", "");

      assertThatThrownBy(socket.getInputStream()::readAllBytes).isInstanceOf(SocketException.class);
    }
  }
}
