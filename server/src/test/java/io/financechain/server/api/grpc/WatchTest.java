package io.financechain.server.api.grpc;

import static io.financechain.server.Items.deposit;
import static io.financechain.server.Items.with;
import static org.assertj.core.api.Assertions.assertThat;

import io.financechain.server.TestServer;
import io.financechain.server.json.Json;
import io.financechain.v1.BatchItem;
import io.financechain.v1.Transaction;
import io.financechain.v1.WatchRequest;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class WatchTest {
  @RegisterExtension final TestServer server = new TestServer();

  private Iterator<Transaction> watch(long after, String accountId) {
    return server
        .stub()
        .watch(WatchRequest.newBuilder().setAfterSequence(after).setAccountId(accountId).build());
  }

  private static List<Long> take(Iterator<Transaction> watch, int count) {
    return Stream.generate(() -> watch.next().getSequence()).limit(count).toList();
  }

  /** Odd sequences touch "odd", and even ones "even". */
  private void write(int pairs) {
    server.batch(
        IntStream.range(0, 2 * pairs)
            .mapToObj(i -> deposit(i % 2 == 0 ? "odd" : "even", "1"))
            .toList());
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 128, 599, 600})
  void itGoesFromPastToLiveWithNoGapOrRepeat(int after) {
    write(300);
    Iterator<Transaction> all = watch(after, "");
    Iterator<Transaction> even = watch(after, "even");
    CompletableFuture<Void> live =
        CompletableFuture.runAsync(() -> IntStream.range(0, 100).forEach(i -> write(2)));

    assertThat(take(all, 1000 - after))
        .isEqualTo(LongStream.rangeClosed(after + 1L, 1000).boxed().toList());
    assertThat(take(even, 500 - after / 2))
        .isEqualTo(
            LongStream.rangeClosed(after + 1L, 1000).filter(n -> n % 2 == 0).boxed().toList());
    live.join();
  }

  @Test
  void anAccountMayBeWatchedBeforeItIsOpened() {
    Iterator<Transaction> watch = watch(0, "later");
    write(5);
    server.write(deposit("later", "1"));
    assertThat(watch.next()).isEqualTo(server.transaction(11));
  }

  @Test
  void aStalledConsumerHoldsUpNoWriterAndMissesNothing() {
    Iterator<Transaction> stalled = watch(0, "");
    BatchItem large = with(deposit("a", "1"), "metadata", Map.of("k", "v".repeat(4000)));
    IntStream.range(0, 10).forEach(i -> server.batch(Collections.nCopies(500, large)));
    assertThat(take(stalled, 5000)).isEqualTo(LongStream.rangeClosed(1, 5000).boxed().toList());
  }

  @Test
  void aSequenceThatTheLedgerHasNotReachedIsRefused() {
    assertThat(TestServer.refusal(watch(1, "")::next))
        .startsWith("INVALID_REQUEST: after_sequence");
    assertThat(server.http("GET", "/v1/watch?after_sequence=-1", "")).startsWith("400");
  }

  @Test
  void aResetOrAStopEndsItAndSaysWhich() {
    write(1);
    Iterator<Transaction> acrossReset = watch(1, "");
    acrossReset.next();
    server.http("POST", "/reset", "");
    assertThat(TestServer.refusal(acrossReset::next)).startsWith("LEDGER_ID_MISMATCH");

    write(1);
    Iterator<Transaction> acrossStop = watch(1, "");
    acrossStop.next();
    server.server().close();
    assertThat(TestServer.refusal(acrossStop::next)).startsWith("SHUTTING_DOWN");
  }

  @Test
  void overHttpItIsServerSentEventsThatResumeFromTheLastId()
      throws IOException, InterruptedException {
    write(50);
    HttpRequest request =
        HttpRequest.newBuilder(
                URI.create(
                    "http://" + server.server().httpAddress() + "/v1/watch?after_sequence=3"))
            .header("Last-Event-ID", "10")
            .build();
    HttpResponse<Stream<String>> response =
        HttpClient.newHttpClient().send(request, HttpResponse.BodyHandlers.ofLines());
    write(1);
    Iterator<String> lines =
        response.body().filter(line -> !line.isEmpty() && !line.startsWith(":")).iterator();

    assertThat(response.headers().firstValue("Content-Type")).contains("text/event-stream");
    for (long sequence = 11; sequence <= 102; sequence++) {
      assertThat(List.of(lines.next(), lines.next()))
          .containsExactly("id: " + sequence, "data: " + Json.print(server.transaction(sequence)));
    }
    server.http("POST", "/reset", "");
    assertThat(lines.next()).isEqualTo("event: error");
    assertThat(lines.next()).contains("LEDGER_ID_MISMATCH");
  }
}
