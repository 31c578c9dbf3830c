package io.financechain.server.seal;

import static io.financechain.server.Items.deposit;
import static io.financechain.server.Items.open;
import static io.financechain.server.Items.transfer;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.google.common.collect.Maps;
import io.financechain.client.LedgerClient;
import io.financechain.client.Seal;
import io.financechain.client.SealedBalance;
import io.financechain.client.Verifier;
import io.financechain.format.VerificationException;
import io.financechain.server.Cli;
import io.financechain.server.Fixtures;
import io.financechain.server.Items;
import io.financechain.server.PlainTree;
import io.financechain.server.TestServer;
import io.financechain.server.audit.Histories;
import io.financechain.server.files.Disk;
import io.financechain.v1.Account;
import io.financechain.v1.BalanceProof;
import io.financechain.v1.BlockSummary;
import io.financechain.v1.LedgerSeal;
import io.financechain.v1.ListSealsRequest;
import io.financechain.v1.ListSealsResponse;
import io.financechain.v1.ProveBalanceRequest;
import io.financechain.v1.SealRequest;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Seals, and balances under them. */
class SealsTest {
  @RegisterExtension final TestServer server = new TestServer();

  private LedgerSeal seal() {
    return server.stub().seal(SealRequest.getDefaultInstance());
  }

  private BalanceProof proof(String id, long seal) {
    return server
        .stub()
        .proveBalance(ProveBalanceRequest.newBuilder().setAccountId(id).setSeal(seal).build());
  }

  private Verifier verifier() {
    return new Verifier(server.ledger().getVerifierKey());
  }

  private void writeAFew() {
    server.batch(
        List.of(
            open("debtor", "", "9"),
            transfer("debtor", "é", "2.5"),
            deposit("z", "1"),
            deposit("😀", "7", "JPY"),
            deposit("\uFF21", "1")));
  }

  @Test
  void itIsOverTheHeadsInTheOrderOfListAccountsWithTheSumsOfEachSign() {
    assertThat(seal())
        .extracting(LedgerSeal::getAccounts, LedgerSeal::getRootHash)
        .containsExactly(0L, PlainTree.root(List.of()));
    writeAFew();
    LedgerSeal seal = seal();
    assertThat(seal.getRootHash())
        .isEqualTo(PlainTree.root(server.accounts().stream().map(Account::getHash).toList()));
    assertThat(server.http("GET", "/v1/seals?newest_first=true&page_size=1", ""))
        .contains(
            "{\"seals\":[{\"sequence\":\"7\",\"as_of_sequence\":\"6\",\"as_of_time\":\"2030-01-01T00:00:00.000002Z\",\"accounts\":\"5\"",
            "\"totals\":[{\"asset\":\"JPY\",\"positive\":\"7\",\"negative\":\"0\"},{\"asset\":\"USD\",\"positive\":\"4.50\",\"negative\":\"-2.50\"}]}],");
    ListSealsResponse first =
        server.stub().listSeals(ListSealsRequest.newBuilder().setPageSize(1).build());
    assertThat(first.getSealsList()).extracting(LedgerSeal::getSequence).containsExactly(1L);
    assertThat(
            server
                .stub()
                .listSeals(
                    ListSealsRequest.newBuilder().setPageToken(first.getNextPageToken()).build())
                .getSealsList())
        .containsExactly(seal);
    server.stopAndAudit();
  }

  @Test
  void everyAccountIsProvedUnderEverySealAlsoAfterARestart() throws VerificationException {
    Random random = new Random(1);
    Map<LedgerSeal, List<Account>> sealed = new LinkedHashMap<>();
    for (int accounts : List.of(1, 64, 65, 150)) {
      server.batch(
          IntStream.range(0, accounts)
              .mapToObj(i -> deposit(Integer.toString(i * 7919, 36), "" + random.nextInt(9)))
              .toList());
      server.batch(Collections.nCopies(100, deposit("0", "1")));
      sealed.put(seal(), server.accounts());
    }
    server.restart();
    Verifier verifier = verifier();
    for (Map.Entry<LedgerSeal, List<Account>> then : sealed.entrySet()) {
      for (Account account : then.getValue()) {
        SealedBalance balance =
            verifier.verifyBalance(proof(account.getAccountId(), then.getKey().getSequence()));
        assertThat(balance.proto().getBlock().getHash()).isEqualTo(account.getHash());
        assertThat(balance.seal().proto()).isEqualTo(then.getKey());
      }
    }
  }

  @Test
  void sealsThatAreMadeWhileWritesGoOnCoverWhatWasAcknowledgedAndPassTheAudit()
      throws VerificationException {
    server.batch(IntStream.range(0, 5000).mapToObj(i -> deposit("u" + i, "5")).toList());
    AtomicBoolean sealing = new AtomicBoolean(true);
    CompletableFuture<Void> writer =
        CompletableFuture.runAsync(
            () -> {
              Random random = new Random(2);
              while (sealing.get()) {
                server.clock.advance(Duration.ofNanos(1000L * random.nextInt(2)));
                server.batch(
                    random
                        .ints(50, 0, 5000)
                        .mapToObj(i -> transfer("u" + i, "u" + random.nextInt(6000), "1"))
                        .toList());
              }
            });
    try (LedgerClient client = server.clientBuilder().build()) {
      long overtaken = 0;
      while (overtaken < 3) {
        long acknowledged = server.write(deposit("mine", "1")).getSequence();
        Seal seal = client.seal();
        assertThat(seal.asOfSequence()).isGreaterThanOrEqualTo(acknowledged);
        assertThat(client.verifyBalance("mine").balance())
            .isEqualByComparingTo(server.balance("mine"));
        overtaken += seal.sequence() > seal.asOfSequence() + 1 ? 1 : 0;
      }
    } finally {
      sealing.set(false);
      writer.join();
    }
    server.stopAndAudit();
  }

  @Test
  void anyChangeToWhatAProofSaysIsCaught() {
    writeAFew();
    seal();
    Verifier verifier = verifier();
    assertThat(
            Maps.filterValues(
                    Histories.mutations(proof("é", 0)),
                    changed ->
                        !(catchThrowable(() -> verifier.verifyBalance((BalanceProof) changed))
                            instanceof VerificationException))
                .keySet())
        .allMatch(path -> path.startsWith("checkpoint.verifier_key"));
  }

  @Test
  void aProofShowsNoOtherBalanceOrSalt() {
    writeAFew();
    seal();
    BalanceProof.Builder proof = proof("é", 0).toBuilder();
    assertThat(proof.getBlock().getTransaction().getBlocksList())
        .extracting(BlockSummary::getAccountId)
        .containsExactly("é");
    proof
        .getBlockBuilder()
        .getTransactionBuilder()
        .getBlocksBuilder(0)
        .setSalt(proof.getBlock().getSalt());
    assertThatThrownBy(() -> verifier().verifyBalance(proof.build()))
        .hasMessageEndingWith("block.transaction.blocks[0].salt");
  }

  @Test
  void aLimitedTokenProvesItsOwnAndSeesTotalsOnlyIfTheyArePublic()
      throws IOException, VerificationException {
    writeAFew();
    seal();
    server.askForTokens(TestServer.caller("clerk", "read write deposit"));
    assertThat(server.as("clerk").http("POST", "/v1/seals", "")).startsWith("403");
    assertThat(server.http("GET", "/v1/seals", "")).contains("4.50");
    server.askForTokens(TestServer.caller("own", "read admin", "é"));
    server.as("own");
    assertThat(TestServer.refusal(this::seal)).contains("not limited to some accounts");
    assertThat(TestServer.refusal(() -> proof("z", 0))).startsWith("PERMISSION_DENIED");
    assertThat(TestServer.refusal(() -> server.transaction(6))).startsWith("PERMISSION_DENIED");
    for (String path : List.of("/v1/seals", "/v1/accounts/%C3%A9/balance-proof", "/v1/journal")) {
      assertThat(server.http("GET", path, ""))
          .startsWith("200")
          .doesNotContain("4.50", "-2.50", "seal_totals");
    }
    assertThat(verifier().verifyBalance(proof("é", 0)).balance()).isEqualByComparingTo("2.5");

    server.proofs.publicTotals = true;
    server.restart();
    assertThat(server.http("GET", "/v1/seals", "")).contains("4.50");
    assertThat(verifier().verifyBalance(proof("é", 0)).seal().totals()).hasSize(2);
  }

  @Test
  void aRepeatUnderItsKeyGetsTheFirstSeal() {
    server.write(Items.keyed("paid", deposit("a", "1")));
    String first = server.http("POST", "/v1/seals", "", "Idempotency-Key", "k");
    server.write(deposit("b", "1"));
    assertThat(server.http("POST", "/v1/seals", "{\"idempotency_key\":\"k\"}"))
        .isEqualTo(first)
        .startsWith("200");
    assertThat(
            server.http(
                "POST", "/v1/seals", "{\"idempotency_key\":\"k\",\"metadata\":{\"a\":\"b\"}}"))
        .contains("IDEMPOTENCY_KEY_REUSED");
    assertThat(server.http("POST", "/v1/seals", "{\"idempotency_key\":\"paid\"}"))
        .contains("IDEMPOTENCY_KEY_REUSED");
    assertThat(server.attempt(Items.reverse(2))).isEqualTo("NOT_REVERSIBLE");
    assertThat(server.ledger().getSequence()).isEqualTo(3);
  }

  @Test
  void whatCannotBeProvedIsRefusedWithItsCause() {
    server.write(deposit("a", "1"));
    assertThat(TestServer.refusal(() -> proof("a", 0))).contains("INVALID_REQUEST", "have no seal");
    seal();
    server.write(deposit("late", "1"));
    for (long other : List.of(1L, 9L, -1L)) {
      assertThat(TestServer.refusal(() -> proof("a", other)))
          .contains("INVALID_REQUEST: seal must be");
    }
    assertThat(TestServer.refusal(() -> proof("late", 0)))
        .contains("ACCOUNT_NOT_FOUND", "opened after the seal");
    assertThat(server.http("GET", "/v1/accounts/a/balance-proof?seal=2&size=1", ""))
        .startsWith("400");
  }

  @Test
  void aMigratedLedgerIsSealedOnlyOnceItIsRaised() throws IOException {
    server.stop();
    Disk.deleteTree(server.data());
    Fixtures.copy(Fixtures.FORMAT_1.resolve("data"), server.data());
    server.start();
    assertThat(TestServer.refusal(this::seal)).contains("Seal needs api_level 2");
    server.cli("ledger", "upgrade");
    assertThat(server.cli("ledger", "seal").out()).startsWith("Transaction 322 sealed");
    server.stopAndAudit();
  }

  @Test
  void aScheduleCountsFromTheLatestSealThroughARestart() {
    server.proofs.sealEvery = Duration.ofHours(1);
    server.restart();
    server.write(deposit("a", "1"));
    server.clock.advance(Duration.ofMinutes(61));
    TestServer.await(() -> server.ledger().getSequence() == 2);
    server.clock.advance(Duration.ofMinutes(30));
    server.restart();
    server.write(deposit("a", "1"));
    server.clock.advance(Duration.ofMinutes(31));
    TestServer.await(() -> server.ledger().getSequence() >= 4);
    assertThat(server.stub().listSeals(ListSealsRequest.getDefaultInstance()).getSealsList())
        .extracting(seal -> seal.getAsOfTime().getSeconds() % 86_400 / 60)
        .containsExactly(61L, 122L);
  }

  @Test
  void theCommandsWriteAndCheckAProofAsCurlWouldSaveIt() throws IOException {
    writeAFew();
    server.cli("ledger", "seal");
    server.write(deposit("z", "1"));
    Path file = server.file("balance.json");
    String key = server.ledger().getVerifierKey();
    assertThat(server.cli("balance", "z", "--proof", file).out())
        .contains("1.00")
        .doesNotContain("2.00");
    assertThat(Cli.run("verify", file, "--key", key).out())
        .contains("1.00 USD as of 2030-01-01", "USD: positive balances 4.50");
    String saved =
        new JsonObject(server.http("GET", "/v1/accounts/z/balance-proof", "").substring(4))
            .encodePrettily();
    Files.writeString(file, "\ufeff" + saved, UTF_16LE);
    assertThat(Cli.run("verify", file, "--key", key, "--json").out())
        .contains("\"balance\":\"1.00\"");
    JsonObject reordered = new JsonObject(saved);
    reordered.put("block", reordered.remove("block"));
    Files.writeString(file, reordered.encode());
    assertThat(Cli.run("verify", file, "--key", key).out()).contains("1.00 USD as of");
    Files.writeString(file, saved.replace("4.50", "3.50"));
    assertThat(Cli.run("verify", file, "--key", key).err())
        .contains("has totals that it does not seal");
  }
}
