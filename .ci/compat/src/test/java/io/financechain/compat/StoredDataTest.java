package io.financechain.compat;

import static java.nio.file.StandardCopyOption.COPY_ATTRIBUTES;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.ImmutableList;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import io.financechain.v1.BatchResponse;
import io.financechain.v1.BatchResult;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * The release takes the mix and then a load, under which it is killed. It opens a copy of that
 * folder itself, and what it answers there is what this checkout must answer, hashes and all.
 */
class StoredDataTest {
  private static final ImmutableList<String> LEDGERS =
      ImmutableList.<String>builder().addAll(Mix.LEDGERS).add(Load.LEDGER).build();

  @TempDir static Path folder;
  private static final Transcript BEFORE_KILL = new Transcript();
  private static final Load LOAD = new Load();
  private static final Map<Integer, BatchResponse> REPLAYED_LOAD = new HashMap<>();
  private static List<Transcript.Step> replays;
  private static Transcript reopened;
  private static Transcript continued;
  private static Path files;
  private static String key;

  @BeforeAll
  static void killTheRelease() throws Exception {
    try (Server server = Server.withTokens(Build.RELEASED, folder.resolve("killed"))) {
      Mix.fill(server, BEFORE_KILL, 800);
      replays = Replays.of(BEFORE_KILL);
      Script script = new Script(server, new Transcript(), Transport.GRPC, "expiring");
      script.send("ROOT CreateLedger {name: " + Load.LEDGER + "}");
      script.send("ROOT CreateLedger {name: expiring}");
      script.send("ROOT Deposit {destination: alice, amount: 5}");
      LOAD.runAndKill(
          server,
          call(
              "expiring",
              "PlaceHold",
              "{origin: alice, destination: bob, amount: 5, expires_in: '2s'}"));
    }
    try (Server server = Server.withTokens(Build.RELEASED, copyOfKilled("reopened"))) {
      files = server.folder;
      key = "--key=" + server.aboutLedger("default", "verifier_key");
      for (String ledger : LEDGERS) {
        server.command(Build.RELEASED, ledger, "backup", "--out", ledger + ".backup");
        Files.writeString(
            files.resolve(ledger + ".checkpoint"),
            server.send(call(ledger, "GetCheckpoint", "{}")).text("note"));
      }
      server.command(Build.RELEASED, "default", "export", "--out=export.jsonl");
      server.command(Build.RELEASED, "default", "statement", "vault", "--proof=statement.jsonl");
      reopened = readAndReplay(server);
      for (int batch : LOAD.acknowledged().keySet()) {
        REPLAYED_LOAD.put(batch, Load.send(server, batch));
      }
      continued = goOn(server);
    }
  }

  @Test
  void theFolderOpensWholeAndGoesOn() throws Exception {
    Path own = copyOfKilled("opened");
    try (Server server = Server.withTokens(Build.CURRENT, own)) {
      assertSameAsReopened(server);
      server.command(Build.CURRENT, "default", "export", "--out=export.jsonl");
      assertThat(jsonLines(own.resolve("export.jsonl")))
          .isEqualTo(jsonLines(files.resolve("export.jsonl")));
    }
    // The first start may have rewritten the folder, and has been killed in its turn.
    try (Server server = Server.withTokens(Build.CURRENT, own)) {
      assertSameAsReopened(server);
      assertSame(Comparison.masked(), continued, goOn(server));
      assertTheHoldExpires(server);
      assertEachBatchCountsOnce(server);
      for (String ledger : List.of("default", Load.LEDGER)) {
        server.command(Build.CURRENT, ledger, "export", "--out=later-" + ledger);
        Build.RELEASED.run(
            own,
            "verify",
            "later-" + ledger,
            key,
            "--since",
            files.resolve(ledger + ".checkpoint"));
      }
    }
    Build.CURRENT.run(own, "verify", "--data=data", "--since", files.resolve("default.checkpoint"));
  }

  @Test
  void aMigrationSurvivesKillsAndTheReleaseThenRefusesTheFolder() throws Exception {
    Path own = copyOfKilled("interrupted");
    Path ledgers = own.resolve("data/ledgers");
    int cutOff = 0;
    // The ledgers go in the order of their names, and each sign is of a later step than the last.
    for (String sign :
        List.of(
            ".default.new",
            ".default.new/index",
            ".eu.new/index",
            "." + Load.LEDGER + ".new/db",
            "." + Load.LEDGER + ".new/index/CURRENT")) {
      Process server =
          Build.CURRENT
              .command(own, "serve", "--data=data", "--http=127.0.0.1:0", "--grpc=127.0.0.1:0")
              .redirectErrorStream(true)
              .redirectOutput(own.resolve("interrupted.log").toFile())
              .start();
      while (!Files.exists(ledgers.resolve(sign))
          && server.isAlive()
          && !Files.readString(own.resolve("interrupted.log")).contains("Ready")) {
        Thread.sleep(1);
      }
      server.destroyForcibly().waitFor();
      cutOff += Files.exists(ledgers.resolve(sign)) ? 1 : 0;
    }
    assertThat(cutOff).isPositive();

    try (Server server = Server.withTokens(Build.CURRENT, own)) {
      assertSameAsReopened(server);
    }
    for (String command : List.of("serve", "verify", "rebuild")) {
      Build.Exit refused = Build.RELEASED.attempt(own, command, "--data=data");
      assertThat(refused.err() + refused.out()).contains("newer FinanceChain");
      assertThat(refused.status()).isEqualTo(1);
    }
  }

  @Test
  void theBackupsRestoreWhole() throws Exception {
    Path own = Files.createDirectory(folder.resolve("restored"));
    Build.CURRENT.run(own, "restore", files.resolve("default.backup"), "--data=data", key);
    for (String ledger : LEDGERS.subList(1, LEDGERS.size())) {
      Build.CURRENT.run(
          own, "restore", files.resolve(ledger + ".backup"), "--data=data", key, "--add");
    }
    try (Server server =
        Server.withTokens(
            Build.CURRENT, own, "--signing-key", files.resolve("data/signing-key.pem"))) {
      assertSameAsReopened(server);
    }
  }

  @Test
  void theFolderIsAuditedAndRebuiltBeforeItIsEverServed() throws Exception {
    Path own = copyOfKilled("rebuilt");
    Build.CURRENT.run(
        own, "verify", "--data=data", "--ledger=eu", "--since", files.resolve("eu.checkpoint"));
    Build.CURRENT.run(own, "rebuild", "--data=data");
    try (Server server = Server.withTokens(Build.CURRENT, own)) {
      assertSame(Comparison.exact(), reopened, readAndReplay(server));
    }
  }

  @Test
  void theArchiveIsAudited() throws Exception {
    Path own = copyOfKilled("archived");
    String archived =
        BEFORE_KILL.steps().stream()
            .map(step -> step.answer().text("archived_as"))
            .filter(name -> !name.isEmpty())
            .findFirst()
            .orElseThrow();
    assertThat(Build.CURRENT.run(own, "verify", "--data=data/" + archived)).contains("1.00");
  }

  @Test
  void theExportAndTheStatementAreVerified() throws Exception {
    Build.CURRENT.run(files, "verify", "export.jsonl", key, "--since=default.checkpoint");
    assertThat(Build.CURRENT.run(files, "verify", "statement.jsonl", key)).contains("vault");
  }

  private static void assertSameAsReopened(Server server) throws Exception {
    Transcript answers = readAndReplay(server);
    assertSame(Comparison.exact(), reopened, answers);
    assertTheFirstReceiptsReplay(answers);
    long latest = server.latestSequence(Load.LEDGER);
    for (Map.Entry<Integer, BatchResponse> first : LOAD.acknowledged().entrySet()) {
      List<BatchResult> results = Load.send(server, first.getKey()).getResultsList();
      assertThat(results).hasSameSizeAs(first.getValue().getResultsList());
      for (int i = 0; i < results.size(); i++) {
        BatchResult result = first.getValue().getResults(i);
        if (result.hasReceipt()) {
          assertThat(results.get(i).getReceipt())
              .isEqualTo(result.getReceipt().toBuilder().setReplayed(true).build());
        } else {
          // As bytes, its metadata could be in any order.
          assertThat(Protos.json(results.get(i)))
              .isEqualTo(Protos.json(REPLAYED_LOAD.get(first.getKey()).getResults(i)));
        }
      }
    }
    assertThat(server.latestSequence(Load.LEDGER)).isEqualTo(latest);
  }

  private static void assertTheFirstReceiptsReplay(Transcript answers) {
    Map<Call, Answer> again = new HashMap<>();
    answers.steps().forEach(step -> again.put(step.call(), step.answer()));
    List<Transcript.Step> receipts =
        replays.stream()
            .filter(
                step ->
                    step.call() instanceof Call.Rpc rpc
                        && rpc.isWrite()
                        && step.answer().succeeded())
            .toList();
    assertThat(receipts).hasSizeGreaterThan(100);
    for (Transcript.Step first : receipts) {
      JsonObject expected = first.answer().body().getAsJsonObject().deepCopy();
      expected.addProperty("replayed", true);
      assertThat(again.get(first.call()).body()).as("%s", first.call()).isEqualTo(expected);
    }
  }

  /**
   * Those that were in flight at the kill may have been applied in whole, in part or not at all.
   */
  private static void assertEachBatchCountsOnce(Server server) throws Exception {
    for (int batch = 0; batch < LOAD.sent(); batch++) {
      if (!LOAD.acknowledged().containsKey(batch)) {
        assertThat(Load.send(server, batch).getResultsList())
            .filteredOn(BatchResult::hasError)
            .hasSize(1);
      }
    }
    assertThat(server.latestSequence(Load.LEDGER))
        .isEqualTo(LOAD.sent() * (1L + Load.TRANSFERS_IN_BATCH));
    assertThat(
            server.send(call(Load.LEDGER, "GetTotals", "{}")).column("totals", "sum_of_balances"))
        .map(BigDecimal::new)
        .usingElementComparator(BigDecimal::compareTo)
        .containsExactly(BigDecimal.valueOf(100L * LOAD.sent()));
  }

  private static void assertTheHoldExpires(Server server) throws Exception {
    Call hold = call("expiring", "GetHold", "{hold_id: 2}");
    Instant due = Instant.parse(server.send(hold).text("expires_at"));
    Thread.sleep(Math.max(0, Duration.between(Instant.now(), due).toMillis() + 1));
    assertThat(server.send(hold).text("status")).isEqualTo("EXPIRED");
    assertThat(server.send(call("expiring", "GetBalance", "{account_id: alice}")).text("available"))
        .isEqualTo("5.00");
  }

  /**
   * Sends each read and keyed write of the mix again, and then reads the books. Nothing changes.
   */
  private static Transcript readAndReplay(Server server) throws Exception {
    Transcript answers = new Transcript();
    List<Long> before = sequences(server);
    for (Transcript.Step step : replays) {
      answers.send(server, step.call());
    }
    for (String ledger : Mix.LEDGERS) {
      Books.read(server, answers, ledger);
    }
    new Script(server, answers, Transport.GRPC, Load.LEDGER).run("busy.txt");
    assertThat(sequences(server)).as("the latest sequences after the replay").isEqualTo(before);
    return answers;
  }

  /** New writes meet the old accounts, holds, transactions and keys. */
  private static Transcript goOn(Server server) throws Exception {
    Transcript answers = new Transcript();
    new RandomMix(server, answers, "default", Mix.SEED + 1).run(400);
    Books.read(server, answers, "default");
    return answers;
  }

  private static void assertSame(Comparison comparison, Transcript released, Transcript current)
      throws IOException {
    assertThat(Corrections.ofRelease().unexplained(comparison.between(released, current)))
        .as("seed %s", Mix.SEED)
        .isEmpty();
  }

  private static List<Long> sequences(Server server) throws Exception {
    List<Long> sequences = new ArrayList<>();
    for (String ledger : LEDGERS) {
      sequences.add(server.latestSequence(ledger));
    }
    return sequences;
  }

  private static Call call(String ledger, String method, String request) {
    return Call.Rpc.of(Transport.GRPC, Caller.ROOT, method, request).in(ledger);
  }

  private static List<?> jsonLines(Path file) throws IOException {
    return Files.readAllLines(file).stream().map(JsonParser::parseString).toList();
  }

  private static Path copyOfKilled(String name) throws IOException {
    Path from = folder.resolve("killed/data");
    Path to = Files.createDirectory(folder.resolve(name)).resolve("data");
    try (Stream<Path> all = Files.walk(from)) {
      for (Path file : all.toList()) {
        Files.copy(file, to.resolve(from.relativize(file)), COPY_ATTRIBUTES);
      }
    }
    return to.getParent();
  }
}
