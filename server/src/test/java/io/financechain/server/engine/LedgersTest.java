package io.financechain.server.engine;

import static io.financechain.server.Items.deposit;
import static io.financechain.server.Items.keyed;
import static io.financechain.server.Items.with;
import static io.financechain.server.Items.withdraw;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.financechain.server.Cli;
import io.financechain.server.SlowDisk;
import io.financechain.server.TestServer;
import io.financechain.server.access.Caller;
import io.financechain.server.access.Scope;
import io.financechain.server.files.Disk;
import io.financechain.v1.BatchItem;
import io.financechain.v1.BatchRequest;
import io.financechain.v1.BatchResult;
import io.financechain.v1.Receipt;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Named ledgers on one server. */
class LedgersTest {
  @RegisterExtension final TestServer server = new TestServer();
  @RegisterExtension final SlowDisk disk = new SlowDisk();

  @CanIgnoreReturnValue
  private String create(String json) {
    return server.http("POST", "/v1/ledgers", json.replace('\'', '"'));
  }

  private static BatchItem in(String ledger, BatchItem item) {
    return with(item, "ledger", ledger);
  }

  private List<String> names(String query) {
    return new JsonObject(server.http("GET", "/v1/ledgers" + query, "").substring(4))
        .getJsonArray("ledgers").stream()
            .map(ledger -> ((JsonObject) ledger).getString("name"))
            .toList();
  }

  @Test
  void eachHasItsOwnIdKeysAndBooksAndKeepsThem() {
    assertThat(create("{'name':'points','default_asset':'PTS:0'}"))
        .startsWith("200")
        .contains("\"default_asset\":\"PTS\"");
    Receipt usual = server.write(keyed("k", deposit("a", "1")));
    Receipt points = server.write(in("points", keyed("k", deposit("a", "7"))));
    server.restart();

    assertThat(points.getLedgerId()).isNotEqualTo(usual.getLedgerId());
    assertThat(List.of(usual.getSequence(), points.getSequence())).containsOnly(1L);
    assertThat(server.http("GET", "/v1/accounts/a/balance?ledger=points", ""))
        .contains("\"balance\":\"7\"");
    assertThat(server.http("GET", "/v1/checkpoint?ledger=points", ""))
        .contains(points.getLedgerId());
    assertThat(server.metric("sequence{ledger=\"points\"}")).isEqualTo(1);
    assertThat(server.http("POST", "/v1/reset", "{\"ledger\":\"points\"}"))
        .contains("archive/points-");
    assertThat(server.balance("a")).isEqualTo("1.00");
  }

  @Test
  void theyAreListedInPages() {
    create("{'name':'b'}");
    create("{'name':'a'}");
    assertThat(names("")).containsExactly("a", "b", "default");
    assertThat(server.http("GET", "/v1/ledgers?page_size=1", ""))
        .contains("\"next_page_token\":\"b\"");
    assertThat(names("?page_size=1&page_token=b")).containsExactly("b");
    assertThat(server.cli("cluster", "status").out()).contains("single server");
    assertThat(server.cli("cluster", "remove", "n1").err()).contains("not part of a cluster");
  }

  @Test
  void whatCannotBeMadeIsNamed() {
    assertThat(create("{'name':'default'}")).startsWith("409").contains("LEDGER_EXISTS");
    assertThat(List.of("", "../x", "Upper", ".x.next", "x".repeat(64)))
        .allSatisfy(
            name ->
                assertThat(create("{'name':'" + name + "'}"))
                    .startsWith("400")
                    .contains("a ledger's name is"));
    assertThat(create("{'name':'x','default_asset':'PTS'}")).startsWith("400").contains("POINTS:0");
    assertThat(create("{'name':'x','replicas':3}"))
        .startsWith("400")
        .contains("not part of a cluster");
    assertThat(names("")).containsExactly("default");
  }

  @Test
  void oneTooManyIsRefusedAndTheOthersServe() {
    for (int made = 1; made < LocalLedgers.MAX_LEDGERS; made++) {
      assertThat(create("{'name':'l" + made + "'}")).startsWith("200");
    }
    assertThat(create("{'name':'more'}")).startsWith("422").contains("TOO_MANY_LEDGERS", "100");
    assertThat(server.write(in("l99", deposit("a", "1"))).getSequence()).isEqualTo(1);
  }

  @Test
  void aLostOneStopsTheStartAndABackupOfItCanBeAdded() throws IOException {
    create("{'name':'eu'}");
    server.write(in("eu", deposit("a", "5")));
    server.cli("backup", "--ledger", "eu", "--out", server.file("eu.backup"));
    server.stop();
    List<Object> restore =
        List.of("restore", server.file("eu.backup"), "--data", server.data(), "--add");
    assertThat(Cli.run(restore.toArray()).err()).contains("has a ledger eu");

    Disk.deleteTree(server.data().resolve("ledgers/eu"));
    assertThatThrownBy(server::start).hasMessageContaining("eu is missing");
    assertThat(Cli.run(restore.toArray()).err()).contains("Restored").doesNotContain("Warning");

    server.start();
    assertThat(server.cli("balance", "a", "--ledger", "eu").out()).contains("5.00");
  }

  @Test
  void aTokenKeepsToItsLedgers() throws IOException {
    create("{'name':'eu'}");
    server.askForTokens(
        new Caller("eu", Set.of(Scope.values()), List.of(), "", List.of("eu", "uk")));
    server.as("eu").write(in("eu", deposit("a", "1")));

    assertThat(
            List.of(
                server.attempt(deposit("a", "1")), server.attempt(in("none", deposit("a", "1")))))
        .containsOnly("PERMISSION_DENIED");
    assertThat(
            List.of(
                "/balance?account_id=a",
                "/v1/ledger",
                "/v1/watch",
                "/v1/backup",
                "/v1/cluster",
                "/metrics"))
        .allSatisfy(path -> assertThat(server.http("GET", path, "")).startsWith("403"));
    assertThat(
            server
                .stub()
                .batch(
                    BatchRequest.newBuilder()
                        .setLedger("eu")
                        .addItems(in("default", deposit("a", "1")))
                        .build())
                .getResults(0)
                .getError()
                .getMessage())
        .contains("that of its batch");
    assertThat(create("{'name':'us'}")).startsWith("403");
    assertThat(create("{'name':'uk'}")).startsWith("200");
    assertThat(names("")).containsExactly("eu", "uk");
  }

  @Test
  void callsInFlightShareOneBudgetButASmallOneAlwaysFits() throws InterruptedException {
    server.inFlightBytes = 150_000;
    server.restart();
    create("{'name':'other'}");
    BatchRequest large =
        BatchRequest.newBuilder().addAllItems(Collections.nCopies(100, deposit("a", "1"))).build();
    disk.stall(server);
    CompletableFuture<?> first =
        CompletableFuture.runAsync(() -> server.batch(large.getItemsList()));
    disk.syncing.acquire();

    assertThat(
            TestServer.refusal(
                () -> server.stub().batch(large.toBuilder().setLedger("other").build())))
        .startsWith("OVERLOADED");
    assertThat(server.attempt(in("other", withdraw("a", "1")))).isEqualTo("ACCOUNT_NOT_FOUND");

    disk.free();
    first.join();
    assertThat(server.stub().batch(large.toBuilder().setLedger("other").build()).getResultsList())
        .allMatch(BatchResult::hasReceipt);
  }

  @Test
  void aCopyBesideItsOriginalStopsTheStartAndLeavesNoTrace() throws IOException {
    server.stop();
    Path copy = Files.createDirectory(server.data().resolve("ledgers/default-old"));
    Files.copy(server.data().resolve("ledgers/default/header.json"), copy.resolve("header.json"));
    assertThatThrownBy(server::start).hasMessageContaining("copies of one ledger");
    Disk.deleteTree(copy);
    server.start();
    assertThat(names("")).containsExactly("default");
  }

  @Test
  void anEmptyListOfLedgersMakesNoTokenForAll() {
    assertThat(Stream.of(",", ""))
        .allSatisfy(
            none ->
                assertThat(
                        Cli.run(
                                "token",
                                "create",
                                "--auth",
                                server.file("auth"),
                                "--name",
                                "t",
                                "--scope",
                                "read",
                                "--ledgers",
                                none)
                            .status())
                    .isNotZero());
    assertThat(server.file("auth")).doesNotExist();
  }

  @Test
  void theVariableOfAFlagsOtherNameLimitsATokenToo() {
    Path auth = server.file("auth");
    Cli.runIn(
        Map.of("FINANCECHAIN_LEDGER", "eu"),
        "token",
        "create",
        "--auth",
        auth,
        "--name",
        "t",
        "--scope",
        "read");

    assertThat(Cli.run("token", "list", "--auth", auth, "--json").out())
        .contains("\"ledgers\":[\"eu\"]");
  }
}
