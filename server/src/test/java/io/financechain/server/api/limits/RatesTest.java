package io.financechain.server.api.limits;

import static io.financechain.server.Items.deposit;
import static io.financechain.server.Items.keyed;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import com.google.protobuf.util.Durations;
import com.google.rpc.RetryInfo;
import com.google.rpc.Status;
import io.financechain.client.LedgerClient;
import io.financechain.client.Receipt;
import io.financechain.server.Cli;
import io.financechain.server.TestServer;
import io.grpc.StatusRuntimeException;
import io.grpc.protobuf.StatusProto;
import java.io.IOException;
import java.math.BigDecimal;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class RatesTest {
  @RegisterExtension final TestServer server = new TestServer();

  private String limited;

  @BeforeEach
  void makeATokenOfTwoWritesASecond() throws IOException {
    server.askForTokens(TestServer.caller("root", "read deposit metrics"));
    Cli made =
        Cli.run(
            "token",
            "create",
            "--auth=" + server.access.auth,
            "--name=slow",
            "--scope=read,deposit",
            "--rate=2");
    assertThat(made.err()).isEmpty();
    limited = made.out().strip();
    TestServer.await(() -> server.as(limited).http("GET", "/v1/ledger", "").startsWith("200"));
  }

  private void batchOf(int items) {
    server.batch(Collections.nCopies(items, deposit("a", "1")));
  }

  private long delayMillis() throws IOException {
    Status status =
        StatusProto.fromThrowable(
            catchThrowableOfType(StatusRuntimeException.class, () -> batchOf(1)));
    assertThat(status.getMessage()).contains("2 writes a second");
    return Durations.toMillis(status.getDetails(1).unpack(RetryInfo.class).getRetryDelay());
  }

  @Test
  void anImportWaitsLongerThanItsTimeout() throws IOException {
    Path file = Files.writeString(server.file("pay.csv"), "type,destination,amount\ndeposit,b,1\n");
    batchOf(2);

    CompletableFuture<Cli> run =
        CompletableFuture.supplyAsync(() -> server.cli("import", file, "--timeout", "1"));
    assertThat(run).failsWithin(Duration.ofSeconds(3));
    server.clock.advance(Duration.ofSeconds(1));

    assertThat(run.join().out()).contains("1 applied");
  }

  @Test
  void aWritePastTheRateDoesNothingAndIsToldHowLongToWait() throws IOException {
    batchOf(2);

    assertThat(server.attempt(keyed("k", deposit("a", "5")))).isEqualTo("OVERLOADED");
    assertThat(delayMillis()).isEqualTo(500);
    assertThat(server.balance("a")).isEqualTo("2.00");
    server.as("root").write(deposit("b", "1"));

    server.clock.advance(Duration.ofMillis(500));
    server.as(limited).write(keyed("k", deposit("a", "7")));
    server.clock.advance(Duration.ofHours(1));
    batchOf(2);
    assertThat(delayMillis()).as("it saves up one second's writes at most").isEqualTo(500);
  }

  @Test
  void aBatchLargerThanTheRatePassesAndIsPaidForAfterwards() throws IOException {
    batchOf(21);

    assertThat(delayMillis()).isEqualTo(10_000);
    HttpResponse<String> event =
        server.request("POST", "/event", "type=deposit&destination=a&amount=1".getBytes(UTF_8));
    assertThat(event.statusCode()).isEqualTo(429);
    assertThat(event.headers().firstValue("Retry-After")).hasValue("10");
    server.clock.advance(Duration.ofSeconds(10));
    batchOf(21);
    assertThat(server.balance("a")).isEqualTo("42.00");
  }

  @Test
  void theListShowsItAndAnEditTakesForce() throws IOException {
    assertThat(Cli.run("token", "list", "--auth", server.access.auth).out())
        .containsPattern("(?m)^slow .* 2/s");
    assertThat(Cli.run("token", "list", "--json", "--auth", server.access.auth).out())
        .contains("\"rate\":2}", "\"rate\":null}");
    batchOf(1000);

    Files.writeString(
        server.access.auth,
        Files.readString(server.access.auth).replace("\"rate\": 2", "\"rate\": 1000"));
    TestServer.await(() -> TestServer.refusal(() -> batchOf(1)).contains("1000 writes a second"));
    server.clock.advance(Duration.ofSeconds(1));
    assertThat(server.attempt(deposit("a", "1"))).isEqualTo("OK");
  }

  @Test
  void theSdkWaitsAndGetsThrough() {
    batchOf(2);
    try (LedgerClient ledger = server.clientBuilder().build()) {
      CompletableFuture<Receipt> receipt = ledger.depositAsync("a", BigDecimal.ONE);
      TestServer.await(
          () ->
              server.as("root").metric("calls_seconds_count{call=\"Batch\",outcome=\"OVERLOADED\"}")
                  > 0);
      server.clock.advance(Duration.ofSeconds(1));

      assertThat(receipt.join().sequence()).isEqualTo(3);
    }
  }
}
