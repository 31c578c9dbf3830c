package io.financechain.server.api.limits;

import static io.financechain.server.Items.deposit;
import static io.financechain.server.Items.keyed;
import static io.financechain.server.Items.with;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.financechain.server.TestServer;
import io.financechain.v1.BatchItem;
import io.financechain.v1.BatchRequest;
import io.financechain.v1.LedgerServiceGrpc;
import io.financechain.v1.ListBlocksRequest;
import io.financechain.v1.Transaction;
import io.financechain.v1.WatchRequest;
import io.grpc.CallOptions;
import io.grpc.ClientCall;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.grpc.health.v1.HealthCheckRequest;
import io.grpc.health.v1.HealthGrpc;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.Socket;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** What a caller holds open is bounded, and comes free again. */
class CapacityTest {
  private static final Duration LONG = Duration.ofHours(1);
  private static final Duration SHORT = Duration.ofMillis(600);

  @RegisterExtension final TestServer server = new TestServer();

  private void restart(int connections, int calls, int streams, long bytes, Duration patience) {
    server.capacity = new Capacity(connections, calls, streams, bytes, bytes, patience);
    server.restart();
  }

  /** Starts a call that sends and reads nothing by itself. */
  private <Q, A> ClientCall<Q, A> start(MethodDescriptor<Q, A> method) {
    ClientCall<Q, A> call = server.channel().newCall(method, CallOptions.DEFAULT);
    call.start(new ClientCall.Listener<>() {}, new Metadata());
    return call;
  }

  private <Q> ClientCall<Q, ?> leaveUnread(MethodDescriptor<Q, ?> method, Q request) {
    ClientCall<Q, ?> call = start(method);
    call.sendMessage(request);
    call.halfClose();
    return call;
  }

  private static void awaitClose(Socket socket) {
    try (socket) {
      socket.getInputStream().transferTo(OutputStream.nullOutputStream());
    } catch (IOException e) {
      assertThat(e).hasMessageContaining("reset");
    }
  }

  @Test
  void pastTheOpenCallsAWriteIsShedAtBothDoorsAndKeepsItsKey() {
    restart(100, 2, 100, 1 << 20, LONG);
    List<ClientCall<?, ?>> silent =
        List.of(
            leaveUnread(LedgerServiceGrpc.getWatchMethod(), WatchRequest.getDefaultInstance()),
            leaveUnread(LedgerServiceGrpc.getWatchMethod(), WatchRequest.getDefaultInstance()));
    TestServer.await(() -> server.metric("streams_open") == 2);

    assertThat(server.attempt(keyed("k", deposit("a", "1")))).isEqualTo("OVERLOADED");
    HttpResponse<String> http =
        server.request("POST", "/event", "type=deposit&destination=a&amount=1".getBytes(UTF_8));
    assertThat(http.statusCode()).isEqualTo(429);
    assertThat(http.headers().firstValue("Retry-After")).isPresent();
    assertThat(server.http("GET", "/readyz", "")).isEqualTo("200 OK");

    silent.forEach(call -> call.cancel("done", null));
    TestServer.await(() -> server.metric("calls_open") == 0);
    assertThat(server.write(keyed("k", deposit("a", "2"))).getSequence()).isEqualTo(1);
  }

  @Test
  void pastTheStreamsAWatchIsShedAndWritesGoOn() throws IOException {
    restart(100, 100, 1, 1 << 20, LONG);
    try (Socket watch = server.socket("GET /v1/watch HTTP/1.1\nHost: localhost\n\n")) {
      assertThat(watch.getInputStream().readNBytes(12)).asString(UTF_8).endsWith("200");
      assertThat(TestServer.refusal(server.stub().watch(WatchRequest.getDefaultInstance())::next))
          .startsWith("OVERLOADED");
      server.write(deposit("a", "1"));
    }
    TestServer.await(() -> server.metric("streams_open") == 0);
    assertThat(server.stub().watch(WatchRequest.getDefaultInstance()).next().getSequence())
        .isEqualTo(1);
  }

  @Test
  void pastTheConnectionsANewOneIsClosedAtEitherPort() throws IOException {
    restart(1, 100, 100, 1 << 20, LONG);
    server.write(deposit("a", "1"));
    assertThat(server.metric("http_connections")).isEqualTo(1);

    awaitClose(server.socket(""));
    assertThat(server.cli("balance", "a", "--timeout", "0.5").err()).contains("no answer");
    server.channel().shutdownNow();
    TestServer.await(() -> server.metric("grpc_connections") == 0);
    assertThat(server.cli("balance", "a").out()).contains("1.00");
  }

  @Test
  void idleAndSlowConnectionsAreClosedButAQuietWatchIsNot() throws IOException {
    restart(100, 100, 100, 1 << 20, SHORT);
    try (Socket events = server.socket("GET /v1/watch HTTP/1.1\nHost: localhost\n\n")) {
      Iterator<Transaction> watch = server.stub().watch(WatchRequest.getDefaultInstance());
      List<Socket> slow =
          List.of(
              server.socket(""),
              server.socket("POST /event HTTP/1.1\nHost: local"),
              server.socket(
                  "POST /event HTTP/1.1\nHost: localhost\nContent-Length: 99\n\ntype=deposit&destination=a&amount=1"),
              server.socket("GET /healthz HTTP/1.1\nHost: localhost\n\n"),
              new Socket(
                  InetAddress.getLoopbackAddress(), server.server().grpcAddress().getPort()));
      slow.forEach(CapacityTest::awaitClose);

      Socket trickle = server.socket("GET /healthz HTTP/1.1\nHost: localhost\nX: ");
      assertThatThrownBy(
              () -> {
                while (true) {
                  trickle.getOutputStream().write('x');
                  LockSupport.parkNanos(SHORT.toNanos() / 20);
                }
              })
          .isInstanceOf(IOException.class);

      assertThat(server.write(deposit("a", "1")).getSequence()).isEqualTo(1);
      assertThat(watch.next().getSequence()).isEqualTo(1);
      assertThat(
              new BufferedReader(new InputStreamReader(events.getInputStream(), UTF_8))
                  .lines()
                  .anyMatch("id: 1"::equals))
          .isTrue();
    }
  }

  @Test
  void callersWhoSendOrReadNothingAreCutOff() throws IOException {
    server.writeMegabytes(12);
    restart(100, 100, 100, 64 << 20, SHORT);
    start(LedgerServiceGrpc.getDepositMethod()).request(1);
    leaveUnread(LedgerServiceGrpc.getWatchMethod(), WatchRequest.getDefaultInstance());
    for (int i = 0; i < 4; i++) {
      leaveUnread(
          LedgerServiceGrpc.getListBlocksMethod(),
          ListBlocksRequest.newBuilder().setAccountId("a").setPageSize(1000).build());
    }
    try (Socket unread = server.socket("GET /v1/watch HTTP/1.1\nHost: localhost\n\n")) {
      assertThat(unread.getInputStream().read()).isEqualTo('H');

      TestServer.await(
          () -> server.metric("calls_seconds_count{call=\"Watch\",outcome=\"CANCELLED\"}") == 2);
      TestServer.await(
          () ->
              server.metric("calls_open")
                      + server.metric("streams_open")
                      + server.metric("buffered_bytes")
                  == 0);
    }
  }

  @Test
  void largeBodiesOnTheirWayShedOtherLargeOnesButNoPlainPayment() throws IOException {
    restart(100, 100, 100, 100_000, LONG);
    List<BatchItem> large = Collections.nCopies(2000, deposit("a", "1"));
    server.write(deposit("a", "1"));
    Iterator<Transaction> watch = server.stub().watch(WatchRequest.getDefaultInstance());
    assertThat(watch.hasNext()).isTrue();
    try (Socket slow =
        server.socket(
            "POST /v1/batch HTTP/1.1\nHost: localhost\nContent-Length: 999999\n\n"
                + " ".repeat(50_000))) {
      TestServer.await(() -> server.metric("buffered_bytes") > 100_000 && slow.isConnected());

      assertThat(TestServer.refusal(() -> server.batch(large))).startsWith("OVERLOADED");
      assertThat(server.http("POST", "/v1/batch", " ".repeat(50_000) + "{}")).startsWith("429");
      assertThat(
              TestServer.refusal(
                  () ->
                      server
                          .stub()
                          .withCompression("gzip")
                          .deposit(deposit("a".repeat(1 << 20), "1").getDeposit())))
          .startsWith("OVERLOADED");
      assertThat(
              TestServer.refusal(
                  () -> server.batch(Collections.nCopies(1000, BatchItem.getDefaultInstance()))))
          .as("a small request with a large reply")
          .startsWith("OVERLOADED");
      assertThat(
              server
                  .write(with(deposit("a", "1"), "metadata", Map.of("k", "v".repeat(3000))))
                  .getSequence())
          .isEqualTo(2);
      assertThat(watch.next().getSequence()).isEqualTo(1);
    }
    assertThat(watch.next().getSequence()).as("a watch waits for room").isEqualTo(2);
    TestServer.await(() -> server.metric("buffered_bytes") == 0);
    assertThat(server.batch(large)).hasSize(2000);
  }

  @Test
  void aCallerWithoutATokenTakesNoMemory() throws IOException {
    server.askForTokens(TestServer.caller("root", "metrics"));
    try (Socket slow =
        server.socket(
            "POST /v1/batch HTTP/1.1\nHost: localhost\nContent-Length: 999999\n\n"
                + " ".repeat(50_000))) {
      assertThat(slow.getInputStream().readNBytes(12)).asString(UTF_8).endsWith("401");
      assertThat(server.as("root").metric("buffered_bytes")).isZero();
    }
    try (Socket waiting =
        server.socket(
            "POST /event HTTP/1.1\nHost: localhost\nContent-Length: 9\nExpect: 100-continue\n\n")) {
      assertThat(waiting.getInputStream())
          .asString(UTF_8)
          .startsWith("HTTP/1.1 401")
          .contains("close");
    }
    HealthGrpc.HealthBlockingStub health = HealthGrpc.newBlockingStub(server.channel());
    assertThatThrownBy(
            () ->
                health.check(
                    HealthCheckRequest.newBuilder().setService("s".repeat(3 << 20)).build()))
        .isInstanceOf(StatusRuntimeException.class)
        .hasMessageNotContaining("NOT_FOUND");
  }

  @Test
  void aHealthCheckThatNeverArrivesIsCutOff() {
    restart(100, 100, 100, 1 << 20, SHORT);
    CompletableFuture<Status> end = new CompletableFuture<>();

    server
        .channel()
        .newCall(HealthGrpc.getCheckMethod(), CallOptions.DEFAULT)
        .start(
            new ClientCall.Listener<>() {
              @Override
              public void onClose(Status status, Metadata trailers) {
                end.complete(status);
              }
            },
            new Metadata());
    server.ledger();

    assertThat(end.join().isOk()).isFalse();
  }

  @Test
  void aRequestThatWouldSwellInMemoryIsRefusedBeforeItIsParsed() {
    BatchRequest swelling =
        BatchRequest.newBuilder()
            .addAllItems(Collections.nCopies(2_000_000, BatchItem.getDefaultInstance()))
            .build();

    assertThat(TestServer.refusal(() -> server.stub().batch(swelling)))
        .startsWith("INVALID_REQUEST")
        .contains("far past the limits");
    assertThat(server.http("POST", "/v1/batch", "{\"items\":[" + "{},".repeat(1_000_000) + "{}]}"))
        .startsWith("400")
        .contains("past a limit");
    assertThat(server.http("POST", "/event", "{\"x\":" + "[".repeat(30_000)))
        .startsWith("400")
        .contains("past a limit");
  }
}
