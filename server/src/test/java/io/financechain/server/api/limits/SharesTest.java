package io.financechain.server.api.limits;

import static io.financechain.server.Items.deposit;
import static org.assertj.core.api.Assertions.assertThat;

import io.financechain.server.SlowDisk;
import io.financechain.server.TestServer;
import io.financechain.server.access.Caller;
import io.financechain.v1.BatchItem;
import io.financechain.v1.BatchResult;
import io.financechain.v1.WatchRequest;
import io.grpc.StatusRuntimeException;
import java.io.IOException;
import java.net.Socket;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** A token that takes all that it can gets most of the server, and leaves room for the others. */
class SharesTest {
  @RegisterExtension final TestServer server = new TestServer();
  @RegisterExtension final SlowDisk disk = new SlowDisk();

  private void restart(int calls, int streams, long bytes) throws IOException {
    server.capacity = new Capacity(100, calls, streams, bytes, bytes, Duration.ofHours(1));
    server.askForTokens(
        Stream.of("greedy", "other", "third", "root")
            .map(name -> TestServer.caller(name, "read deposit admin metrics"))
            .toArray(Caller[]::new));
    server.as("root").write(deposit("a", "1"));
  }

  private long watchesUntilShed(String token) {
    long open = 0;
    try {
      while (server.as(token).stub().watch(WatchRequest.getDefaultInstance()).hasNext()) {
        open++;
      }
    } catch (StatusRuntimeException e) {
      assertThat(e).hasMessageStartingWith("RESOURCE_EXHAUSTED");
    }
    return open;
  }

  @Test
  void streams() throws IOException {
    restart(100, 10, 1 << 20);

    assertThat(watchesUntilShed("greedy")).isEqualTo(8);
    assertThat(watchesUntilShed("other")).isEqualTo(1);
    assertThat(watchesUntilShed("third")).isEqualTo(1);
    assertThat(watchesUntilShed("root")).isZero();
    assertThat(server.as("greedy").http("GET", "/v1/backup", "")).startsWith("200");
  }

  @Test
  void calls() throws IOException {
    restart(10, 100, 1 << 20);
    TestServer.await(() -> server.metric("calls_open") == 0);

    assertThat(watchesUntilShed("greedy")).isEqualTo(8);
    server.as("other").write(deposit("a", "1"));
    TestServer.await(() -> server.metric("calls_open") == 8);
    assertThat(watchesUntilShed("other") + watchesUntilShed("third")).isEqualTo(2);
    assertThat(server.as("root").attempt(deposit("a", "1"))).isEqualTo("OVERLOADED");
    assertThat(server.http("GET", "/v1/backup", "")).startsWith("200");
  }

  @Test
  void buffers() throws IOException {
    restart(100, 100, 1 << 20);
    List<BatchItem> large = Collections.nCopies(200, deposit("a", "1"));

    try (Socket slow =
        server.socket(
            "POST /v1/batch HTTP/1.1\nHost: localhost\nAuthorization: Bearer greedy\nContent-Length: 999999\n\n"
                + " ".repeat(200_000))) {
      TestServer.await(() -> server.metric("buffered_bytes") > 1 << 20 && slow.isConnected());

      assertThat(TestServer.refusal(() -> server.as("greedy").batch(large)))
          .startsWith("OVERLOADED");
      assertThat(server.as("other").batch(large)).hasSize(200);
    }
    TestServer.await(() -> server.metric("buffered_bytes") == 0);
  }

  @Test
  void theRoomInsideALedger() throws IOException {
    server.inFlightBytes = 20 * 1024;
    restart(100, 100, 1 << 20);
    disk.stall(server);

    server.as("greedy");
    List<CompletableFuture<BatchResult>> flood =
        IntStream.range(0, 30).mapToObj(i -> server.send(deposit("g", "1"))).toList();
    assertThat(TestServer.outcome(flood.get(29).join())).isEqualTo("OVERLOADED");
    CompletableFuture<BatchResult> payment = server.as("other").send(deposit("b", "1"));
    assertThat(server.balance("a")).isEqualTo("1.00");
    assertThat(server.as("root").http("GET", "/v1/backup", "")).startsWith("200");
    disk.free();

    assertThat(TestServer.outcome(payment.join())).isEqualTo("OK");
    assertThat(flood.stream().filter(result -> result.join().hasReceipt())).hasSize(16);
  }
}
