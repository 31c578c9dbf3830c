package io.financechain.server.engine;

import static io.financechain.server.Items.deposit;
import static io.financechain.server.Items.keyed;
import static io.financechain.server.Items.with;
import static io.financechain.server.Items.withdraw;
import static org.assertj.core.api.Assertions.assertThat;

import io.financechain.server.Cli;
import io.financechain.server.TestServer;
import io.financechain.server.store.folder.LedgerFolder;
import io.financechain.server.store.folder.StoppedLedger;
import io.financechain.v1.BatchResult;
import io.financechain.v1.ResetRequest;
import io.financechain.v1.ResetResponse;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class ResetTest {
  @RegisterExtension final TestServer server = new TestServer();

  private ResetResponse reset() {
    return server.admin().reset(ResetRequest.getDefaultInstance());
  }

  @Test
  void itArchivesTheLedgerAndStartsAnother() {
    String oldId = server.write(keyed("k", deposit("a", "10"))).getLedgerId();
    ResetResponse reset = reset();

    assertThat(server.accounts()).isEmpty();
    assertThat(server.attempt(with(deposit("a", "1"), "expected_ledger_id", oldId)))
        .isEqualTo("LEDGER_ID_MISMATCH");
    assertThat(
            server
                .write(
                    with(keyed("k", deposit("a", "3")), "expected_ledger_id", reset.getLedgerId()))
                .getSequence())
        .isEqualTo(1);
    assertThat(Cli.run("verify", "--data", server.data().resolve(reset.getArchivedAs())).out())
        .contains(oldId, "in 10.00");
    server.restart();
    assertThat(server.balance("a")).isEqualTo("3.00");
  }

  @Test
  void anEmptyLedgerGetsANewIdAndIsNotArchivedButARefusalIsSomething() {
    String oldId = server.ledger().getLedgerId();
    assertThat(reset().getArchivedAs()).isEmpty();
    assertThat(server.ledger().getLedgerId()).isNotEqualTo(oldId);
    assertThat(server.attempt(keyed("k", withdraw("a", "1")))).isEqualTo("ACCOUNT_NOT_FOUND");
    assertThat(reset().getArchivedAs()).startsWith("archive/default-");
  }

  @Test
  void aResetMeantForAnotherLedgerDoesNothing() {
    server.write(deposit("a", "1"));
    assertThat(server.http("POST", "/v1/reset", "{\"expected_ledger_id\":\"other\"}"))
        .startsWith("422");
    assertThat(server.http("POST", "/v1/reset", "{\"ledger\":\"other\"}")).startsWith("404");
    assertThat(server.balance("a")).isEqualTo("1.00");
  }

  @Test
  void everyWriteDuringResetsLandsInExactlyOneLedger() {
    CompletableFuture<List<String>> archives =
        CompletableFuture.supplyAsync(
            () -> Stream.generate(() -> reset().getArchivedAs()).limit(4).toList());
    List<BatchResult> results = new ArrayList<>();
    do {
      results.addAll(server.sendAll(Stream.generate(() -> deposit("a", "1")).limit(20)));
    } while (!archives.isDone());
    long stored = server.ledger().getSequence();
    for (String archive : archives.join()) {
      if (!archive.isEmpty()) {
        try (StoppedLedger ledger =
            new StoppedLedger(new LedgerFolder(server.data().resolve(archive)))) {
          stored += ledger.size();
        }
      }
    }
    assertThat(results).extracting(TestServer::outcome).containsOnly("OK").hasSize((int) stored);
  }
}
