package io.financechain.server.webhook;

import static io.financechain.server.Items.deposit;
import static io.financechain.server.Items.transfer;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.net.HostAndPort;
import com.standardwebhooks.Webhook;
import com.sun.net.httpserver.HttpServer;
import io.financechain.format.Canonical;
import io.financechain.server.Cli;
import io.financechain.server.Fixtures;
import io.financechain.server.Items;
import io.financechain.server.Log;
import io.financechain.server.Running;
import io.financechain.server.TestServer;
import io.financechain.server.cli.Main;
import io.financechain.server.files.Disk;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.http.HttpHeaders;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The command, against a receiver that checks each delivery with the Standard Webhooks library. */
class WebhookTest {
  private static final String OLD = "whsec_" + "A".repeat(32);
  private static final String NEW = "whsec_" + "B".repeat(32);

  @RegisterExtension final Log log = new Log();
  @RegisterExtension final TestServer server = new TestServer();

  private final List<Long> taken = new CopyOnWriteArrayList<>();
  private final List<String> attempts = new CopyOnWriteArrayList<>();
  private final Queue<Integer> answers = new ConcurrentLinkedQueue<>();
  private volatile String secret = OLD;
  private HttpServer receiver;
  private Path secrets;
  private Path cursor;

  @BeforeEach
  void prepare() throws IOException {
    secrets = Files.writeString(server.file("secret"), OLD + "\n");
    cursor = server.file("cursor");
    listen(0);
  }

  @AfterEach
  void stopReceiver() {
    receiver.stop(0);
  }

  private void listen(int port) throws IOException {
    receiver = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), port), 0);
    receiver.createContext(
        "/",
        exchange -> {
          String body = new String(exchange.getRequestBody().readAllBytes(), UTF_8);
          int status = requireNonNullElse(answers.poll(), 204);
          try {
            new Webhook(secret)
                .verify(body, HttpHeaders.of(exchange.getRequestHeaders(), (name, value) -> true));
          } catch (Exception e) {
            status = 401;
          }
          attempts.add(
              status
                  + " "
                  + exchange.getRequestURI()
                  + " "
                  + exchange.getRequestHeaders().getFirst("webhook-id"));
          if (status == 204) {
            taken.add(Long.parseLong(new JsonObject(body).getString("sequence")));
          }
          exchange.getResponseHeaders().add("Location", "/elsewhere");
          exchange.sendResponseHeaders(status, -1);
          exchange.close();
        });
    receiver.start();
  }

  private List<Object> words(Object... more) {
    return Stream.concat(
            Stream.of(
                "webhook",
                "--server",
                server.grpcAddress(),
                "--url",
                "http://127.0.0.1:" + receiver.getAddress().getPort() + "/hook",
                "--secret-file",
                secrets,
                "--cursor",
                cursor),
            Stream.of(more))
        .toList();
  }

  private Running send(Object... more) {
    return new Running(words(more).toArray());
  }

  private void awaitCursor(long sequence) {
    TestServer.await(() -> Files.exists(cursor) && Cursor.read(cursor).sequence() >= sequence);
  }

  @Test
  void eachIsRetriedUnderOneIdUntilA2xxAndNoRedirectIsFollowed() {
    server.write(Items.with(deposit("é", "1"), "metadata", Map.of("note", "<😀>")));
    server.write(deposit("a", "1"));
    answers.addAll(List.of(500, 307));
    try (Running sender = send()) {
      awaitCursor(2);
      assertThat(sender.isDone()).isFalse();
    }
    String id =
        "tx_1_" + HexFormat.of().formatHex(Canonical.digest(server.transaction(1)).toByteArray());
    assertThat(attempts)
        .hasSize(4)
        .startsWith("500 /hook " + id, "307 /hook " + id, "204 /hook " + id);
    assertThat(log.text())
        .contains("no redirect is followed; the lag is 2 transactions")
        .doesNotContain(OLD, "/hook");
  }

  @Test
  void theCursorWaitsForTheReceiverAndASecondSecretNeedsNoRestart() throws IOException {
    server.write(deposit("a", "1"));
    secret = NEW;
    try (Running sender = send()) {
      TestServer.await(() -> attempts.size() >= 2);
      assertThat(cursor).doesNotExist();
      assertThat(send().end().err()).contains("another webhook is using it");
      Files.writeString(secrets, "\ufeff" + NEW + "\r\n" + OLD + "\r\n", UTF_16LE);
      awaitCursor(1);
      secret = OLD;
      server.write(deposit("a", "1"));
      awaitCursor(2);
      assertThat(sender.isDone()).isFalse();
    }
    assertThat(taken).containsExactly(1L, 2L);
  }

  @Test
  void filtersApplyTogetherAndTheCursorOutranksAfter() {
    server.batch(
        List.of(
            deposit("shop:a", "9"),
            deposit("other", "9"),
            deposit("shop:a", "1"),
            transfer("other", "shop:b", "1"),
            deposit("shop:b", "1")));
    for (long last : List.of(5L, 6L)) {
      try (Running sender =
          send("--after", "1", "--account-prefix", "shop:", "--type", "deposit")) {
        awaitCursor(last);
        assertThat(sender.isDone()).isFalse();
      }
      server.write(deposit("shop:c", "1"));
    }
    assertThat(taken).containsExactly(3L, 5L, 6L);
  }

  @ParameterizedTest
  @CsvSource({"true, 0", "true, 3", "false, 0", "false, 3"})
  void aRollbackStopsIt(boolean whileRunning, int otherWrites) throws IOException {
    server.write(deposit("a", "1"));
    server.restartOnItsPort();
    server.stop();
    Fixtures.copy(server.data(), server.file("old"));
    server.start();
    server.write(deposit("a", "2"));
    Running sender = send();
    awaitCursor(2);
    if (!whileRunning) {
      sender.close();
    }
    HostAndPort port = server.grpcPort;
    server.stop();
    Disk.deleteTree(server.data());
    Files.move(server.file("old"), server.data());
    // The other history is written where the sender cannot see it grow.
    server.grpcPort = HostAndPort.fromParts("127.0.0.1", 0);
    server.start();
    IntStream.range(0, otherWrites).forEach(i -> server.write(deposit("b", "1")));
    server.grpcPort = port;
    server.restart();

    Cli stopped = (whileRunning ? sender : send()).end();
    assertThat(stopped.status()).isEqualTo(1);
    assertThat(stopped.err()).containsAnyOf("rolled back", "rollback");
    assertThat(taken).containsExactly(1L, 2L);
  }

  @Test
  void killsOfEitherSideLoseNothingAndKeepTheOrder() throws IOException, InterruptedException {
    server.batch(Collections.nCopies(150, deposit("a", "1")));
    for (int goal : List.of(30, 90, 150)) {
      Process sender =
          new ProcessBuilder(
                  Stream.concat(
                          Stream.of(
                              Path.of(System.getProperty("java.home"), "bin", "java"),
                              "-XX:TieredStopAtLevel=1",
                              "-cp",
                              System.getProperty("java.class.path"),
                              Main.class.getName()),
                          words().stream())
                      .map(Object::toString)
                      .toList())
              .redirectErrorStream(true)
              .redirectOutput(server.file("sender.log").toFile())
              .start();
      try {
        TestServer.await(() -> taken.contains(goal - 15L));
        receiver.stop(0);
        listen(receiver.getAddress().getPort());
        TestServer.await(() -> taken.contains((long) goal));
      } finally {
        sender.destroyForcibly().waitFor();
      }
    }
    assertThat(attempts).allMatch(attempt -> attempt.startsWith("204"));
    assertThat(taken).isSorted().hasSameElementsAs(LongStream.rangeClosed(1, 150).boxed().toList());
  }

  @Test
  void badInputIsNamedBeforeAnythingIsSent() throws IOException {
    server.write(deposit("a", "1"));
    assertThat(send("--after", "2").end().err())
        .contains("--after is 2, and the server has only 1");
    assertThat(send("--account-prefix", "").end().err()).contains("--account-prefix is empty");
    Files.writeString(cursor, "1");
    assertThat(send().end().err()).contains("is no cursor");
    cursor = server.file("missing/cursor");
    assertThat(send().end().err()).contains("cannot use the cursor");
    for (String text : List.of("", "hunter2", "whsec_c2hvcnQ=", OLD + "!")) {
      Files.writeString(secrets, text);
      assertThat(send().end().err())
          .contains("cannot use the secret file")
          .doesNotContain("hunter2", OLD);
    }
    assertThat(attempts).isEmpty();
  }
}
