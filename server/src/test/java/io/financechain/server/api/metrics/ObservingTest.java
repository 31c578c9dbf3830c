package io.financechain.server.api.metrics;

import static io.financechain.server.Items.deposit;
import static io.financechain.server.Items.withdraw;
import static org.assertj.core.api.Assertions.assertThat;

import io.financechain.server.Log;
import io.financechain.server.TestServer;
import io.financechain.server.store.database.StorageException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class ObservingTest {
  @RegisterExtension final Log log = new Log();
  @RegisterExtension final TestServer server = new TestServer();

  @Test
  void metricsCountCallsByOutcomeAndNameNoAccount() {
    server.write(deposit("secret-account", "1"));
    server.http("POST", "/event", "type=deposit&destination=secret-account&amount=1");
    server.attempt(withdraw("secret-account", "9"));
    server.batch(
        List.of(
            deposit("secret-account", "1"),
            deposit("secret-account", "1"),
            withdraw("secret-nobody", "1")));
    server.http("GET", "/secret-path", "");
    TestServer.await(() -> server.metric("calls_open") == 0);

    assertThat(
            Map.of(
                "calls_seconds_count{call=\"Deposit\",outcome=\"OK\"}", 2,
                "calls_seconds_bucket{call=\"Withdraw\",outcome=\"INSUFFICIENT_FUNDS\",le=\"+Inf\"}",
                    1,
                "batch_items_total{outcome=\"OK\"}", 2,
                "batch_items_total{outcome=\"ACCOUNT_NOT_FOUND\"}", 1,
                "http_responses_total{status=\"404\"}", 1,
                "group_size_sum{ledger=\"default\"}", 4,
                "fsync_seconds_count{ledger=\"default\"}", 3,
                "sequence{ledger=\"default\"}", 4,
                "ready", 1))
        .allSatisfy(
            (series, value) ->
                assertThat(server.metric(series)).as(series).isEqualTo(value.doubleValue()));
    assertThat(server.http("GET", "/metrics", ""))
        .contains("financechain_queue_depth", "financechain_accounts_live", "jvm_memory_used_bytes")
        .doesNotContain("secret");

    server.http("POST", "/reset", "");
    assertThat(server.metric("sequence{ledger=\"default\"}")).isZero();
  }

  @Test
  void theOperationsPageNamesEveryMetric() throws IOException {
    server.batch(List.of(deposit("a", "1")));
    server.http("GET", "/healthz", "");
    String page = Files.readString(Path.of("../docs/operations.md"));

    assertThat(
            Pattern.compile("# TYPE financechain_(\\w+?)(_max)? ")
                .matcher(server.http("GET", "/metrics", ""))
                .results()
                .map(metric -> "`" + metric.group(1) + "`"))
        .hasSizeGreaterThan(10)
        .allMatch(page::contains);
  }

  @Test
  void aFailedWriteIsOneClearLineAndAMetric() {
    server.commit =
        (store, group) -> {
          throw new StorageException("No space left on device");
        };
    server.attempt(deposit("a", "1"));

    TestServer.await(
        () ->
            log.text()
                .contains(
                    "acknowledges nothing more. Mend the cause and restart: No space left on device"));
    assertThat(server.metric("ready")).isZero();
  }

  @Test
  void aRequestsIdIsInItsReplyAndItsLogLine() {
    assertThat(requestId("order-7")).isEqualTo("order-7");
    String made = requestId("not \"fit\"");

    TestServer.await(
        () ->
            log.text().contains("[order-7] GetBalance by \"\": ACCOUNT_NOT_FOUND")
                && log.text().contains("[" + made + "] GetBalance"));
    assertThat(log.text()).doesNotContain("fit");
  }

  private String requestId(String given) {
    return server
        .request("GET", "/balance?account_id=a", new byte[0], "X-Request-Id", given)
        .headers()
        .firstValue("X-Request-Id")
        .orElseThrow();
  }
}
