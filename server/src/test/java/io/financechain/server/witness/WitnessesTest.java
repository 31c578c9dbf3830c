package io.financechain.server.witness;

import static io.financechain.server.Items.deposit;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.financechain.client.LedgerClient;
import io.financechain.client.Range;
import io.financechain.client.Receipt;
import io.financechain.format.VerificationException;
import io.financechain.server.Cli;
import io.financechain.server.Fixtures;
import io.financechain.server.Log;
import io.financechain.server.TestCluster;
import io.financechain.server.TestServer;
import io.financechain.server.app.ProofOptions;
import io.financechain.server.files.Disk;
import io.financechain.server.witness.MockWitness.Mood;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A server with three witnesses, of which it needs two. */
class WitnessesTest {
  @RegisterExtension final Log log = new Log();
  @RegisterExtension final TestServer server = new TestServer();

  private final List<MockWitness> witnesses = new ArrayList<>();
  private String key;
  private Path policy;

  @BeforeEach
  void startWithAPolicy() throws IOException {
    key = server.ledger().getVerifierKey();
    assertThat(server.http("GET", "/v1/checkpoint?witnessed=true", ""))
        .contains("400", "--witness-policy");
    for (String name : List.of("w1", "w2", "w3")) {
      witnesses.add(new MockWitness(name, key));
    }
    policy =
        policy(
            "policy", "group most 2 w1 w2 w3\nquorum most\nlog " + server.ledger().getOriginKey());
    server.proofs.witnessPolicy = policy;
    server.proofs.witnessPause = Duration.ofMillis(20);
    server.restart();
  }

  @AfterEach
  void stopWitnesses() {
    witnesses.forEach(MockWitness::close);
  }

  private Path policy(String name, String rest) throws IOException {
    return Files.writeString(
        server.file(name),
        witnesses.stream().map(MockWitness::policyLine).collect(Collectors.joining())
            + rest
            + "\n");
  }

  private long witnessedSize() {
    String reply = server.http("GET", "/v1/checkpoint?witnessed=true", "");
    return reply.contains("NOT_WITNESSED")
        ? -1
        : Long.parseLong(new JsonObject(reply.substring(4)).getString("size"));
  }

  private void writeAndAwaitQuorum() {
    long sequence = server.write(deposit("a", "1")).getSequence();
    TestCluster.await(() -> witnessedSize() == sequence);
  }

  private double answers(String witness, String outcome) {
    return server.metric(
        "witness_requests_total{outcome=\"%s\",witness=\"%s\"}".formatted(outcome, witness));
  }

  @ParameterizedTest
  @CsvSource({
    "SILENT, slow, did not answer within",
    "BROKEN, down, HTTP 500",
    "FORGING, invalid, no true cosignature"
  })
  void twoAreEnoughAndTheThirdShowsInTheLogAndTheMetrics(
      Mood mood, String outcome, String problem) {
    server.proofs.witnessPatience = Duration.ofMillis(500);
    witnesses.get(0).mood = mood;
    server.restart();
    writeAndAwaitQuorum();
    writeAndAwaitQuorum();
    TestCluster.await(() -> answers("w1", outcome) > 0);
    assertThat(log.text()).contains("Witness w1 does not cosign the ledger default", problem);
    assertThat(server.metric("witness_lag{ledger=\"default\",witness=\"w1\"}")).isEqualTo(2);
    witnesses.get(0).mood = Mood.HONEST;
    TestCluster.await(() -> server.metric("witness_lag{ledger=\"default\",witness=\"w1\"}") == 0);
  }

  @Test
  void withoutAQuorumWritesGoOnAndTheLastWitnessedCheckpointOutlivesARestart() {
    writeAndAwaitQuorum();
    server.proofs.witnessPatience = Duration.ofHours(1);
    witnesses.subList(0, 2).forEach(witness -> witness.mood = Mood.SILENT);
    server.restart();
    IntStream.range(0, 5).forEach(i -> server.write(deposit("a", "1")));
    TestCluster.await(() -> witnessedSize() == 1);
    assertThat(server.metric("unwitnessed{ledger=\"default\"}")).isEqualTo(5);
    assertThat(server.checkpoint().getNote().lines()).hasSize(5);
  }

  @Test
  void aCopyThatGoesItsOwnWayGetsNoCosignature() throws IOException {
    writeAndAwaitQuorum();
    server.stop();
    Fixtures.copy(server.data(), server.file("copy"));
    server.start();
    writeAndAwaitQuorum();
    writeAndAwaitQuorum();
    TestCluster.await(() -> server.metric("witness_lag{ledger=\"default\",witness=\"w3\"}") == 0);
    server.stop();
    Disk.deleteTree(server.data());
    Files.move(server.file("copy"), server.data());
    server.start();
    TestCluster.await(
        () ->
            log.text()
                .contains("it has cosigned 3 transactions, which is more than this server has"));
    IntStream.range(0, 4).forEach(i -> server.write(deposit("b", "1")));
    TestCluster.await(
        () -> log.text().lines().filter(line -> line.contains("another history")).count() >= 2);
    assertThat(witnessedSize()).isEqualTo(1);
  }

  @Test
  void filesAndTheSdkRequireTheQuorum() throws IOException, VerificationException {
    witnesses.get(2).mood = Mood.BROKEN;
    server.write(deposit("a", "1"));
    server.cli("ledger", "seal");
    Path all = policy("all", "group every all w1 w2 w3\nquorum every");
    Path file = server.file("file");
    for (List<Object> command :
        List.<List<Object>>of(
            List.of("export", "--out", file),
            List.of("statement", "a", "--complete", "--proof", file),
            List.of("balance", "a", "--proof", file))) {
      assertThat(
              server
                  .cli(Stream.concat(command.stream(), Stream.of("--witnessed")).toArray())
                  .status())
          .isZero();
      assertThat(Cli.run("verify", file, "--key", key, "--witness-policy", policy).out())
          .contains("Verified", "quorum");
      assertThat(Cli.run("verify", file, "--key", key, "--witness-policy", all).err())
          .contains("only w1, w2 cosigned it");
      assertThat(Cli.run("verify", file, "--key", key).status()).isZero();
      Files.delete(file);
      server.cli(command.toArray());
      assertThat(Cli.run("verify", file, "--key", key, "--witness-policy", policy).err())
          .contains("none cosigned it");
      Files.delete(file);
    }
    try (LedgerClient client =
            server
                .clientBuilder()
                .verifierKey(key)
                .witnessPolicy(ProofOptions.readPolicy(policy))
                .build();
        LedgerClient strict =
            server.clientBuilder().witnessPolicy(ProofOptions.readPolicy(all)).build()) {
      Receipt receipt = client.deposit("a", BigDecimal.ONE);
      assertThat(client.verify(receipt).getNote()).contains("— w1.example", "— financechain/");
      assertThat(client.verifyBalance("a").balance()).isEqualByComparingTo("1");
      assertThatThrownBy(() -> strict.verify(receipt)).hasMessageContaining("quorum");
      assertThatThrownBy(() -> strict.verifyBalance("a")).hasMessageContaining("quorum");
      assertThatThrownBy(() -> strict.verifyCompleteStatement("a", Range.all()))
          .hasMessageContaining("quorum");
    }
  }

  @Test
  void afterAResetNoCheckpointOfTheOldLedgerIsGiven() {
    writeAndAwaitQuorum();
    witnesses.forEach(witness -> witness.mood = Mood.BROKEN);
    server.http("POST", "/reset", "");
    assertThat(witnessedSize()).isEqualTo(-1);
    witnesses.forEach(witness -> witness.mood = Mood.HONEST);
    writeAndAwaitQuorum();
  }

  @Test
  void aPolicyThatCannotBeMetStopsTheStart() throws IOException {
    server.stop();
    Files.writeString(policy, Files.readString(policy).replaceAll(" http:\\S+", ""));
    assertThatThrownBy(server::start).hasMessageContaining("too few of its witnesses have a URL");
    Files.writeString(policy, "quorum nobody\n");
    assertThatThrownBy(server::start)
        .hasMessageEndingWith("line 1: no earlier line has a witness or group nobody");
  }
}
