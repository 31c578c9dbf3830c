package io.financechain.server;

import static io.financechain.server.Items.capture;
import static io.financechain.server.Items.deposit;
import static io.financechain.server.Items.keyed;
import static io.financechain.server.Items.withdraw;
import static org.assertj.core.api.Assertions.assertThat;

import io.financechain.server.files.Disk;
import io.financechain.v1.Checkpoint;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FormatOneTest {
  private static final Path KEPT = Fixtures.FORMAT_1.resolve("checkpoint.json");

  @RegisterExtension final TestServer server = new TestServer();

  @RegisterExtension final TestCluster cluster = new TestCluster();

  private final Checkpoint checkpoint = Fixtures.checkpoint();

  @ParameterizedTest
  @CsvSource({"export.jsonl, 321 transactions", "statement.jsonl, closing balance 5.50 USD"})
  void itsExportAndStatementVerify(String file, String summary) {
    assertThat(
            Cli.run("verify", Fixtures.FORMAT_1.resolve(file), "--key", checkpoint.getVerifierKey())
                .out())
        .contains(summary);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void itsFolderAndItsBackupOpenWholeAndGoOn(boolean fromBackup) throws IOException {
    server.stop();
    Disk.deleteTree(server.data());
    if (fromBackup) {
      assertThat(
              Cli.run(
                      "restore",
                      Fixtures.FORMAT_1.resolve("ledger.backup"),
                      "--data",
                      server.data())
                  .status())
          .isZero();
    } else {
      Fixtures.copy(Fixtures.FORMAT_1.resolve("data"), server.data());
    }
    assertThat(
            Cli.run(
                    "verify",
                    "--data",
                    server.data(),
                    "--since",
                    KEPT,
                    "--key",
                    checkpoint.getVerifierKey())
                .out())
        .contains("It extends");
    // No command wrote this file. Its empty list allows nothing, until it is deleted.
    server.access.auth = Fixtures.FORMAT_1.resolve("auth.json");
    server.start();
    assertThat(TestServer.refusal(server.as("fixture")::checkpoint))
        .contains("PERMISSION_DENIED", "limit on accounts is empty");
    String mended = Files.readString(server.access.auth).replace("\"accounts\":[],", "");
    server.access.auth = Files.writeString(server.file("auth.json"), mended);
    server.restart();

    assertThat(server.as("fixture").checkpoint().getRootHash()).isEqualTo(checkpoint.getRootHash());
    assertThat(server.balance("long")).isEqualTo("300.00");
    assertThat(server.verify("long").getValid()).isTrue();
    assertThat(server.write(keyed("k7", deposit("long", "1"))).getReplayed()).isTrue();
    assertThat(server.attempt(keyed("refused", withdraw("long", "1"))))
        .isEqualTo("IDEMPOTENCY_KEY_REUSED");
    assertThat(server.cli("import", Fixtures.FORMAT_1.resolve("import.csv")).out())
        .contains("0 applied, 3 already applied");
    assertThat(server.write(capture(318, "")).getSequence()).isEqualTo(322);
    server.stop();
    assertThat(Cli.run("verify", "--data", server.data(), "--since", KEPT).out())
        .contains("322 transactions");
  }

  @Test
  void itsNodeGoesOnWithItsLogsAndItsCatalogue() throws IOException {
    TestServer node = cluster.prepare("n1").get(0);
    Fixtures.copy(Fixtures.FORMAT_1.resolve("node"), node.data());
    cluster.start(List.of(node));
    assertThat(node.write(keyed("k", deposit("a", "10"))).getReplayed()).isTrue();
    assertThat(node.attempt(keyed("refused", withdraw("a", "1"))))
        .isEqualTo("IDEMPOTENCY_KEY_REUSED");
    // This one is in the Raft log, and not yet in the store.
    assertThat(node.balance("logged")).isEqualTo("3.00");
    assertThat(node.cli("deposit", "b", "1", "--ledger", "eu").out())
        .contains("Transaction 2", "8.00");
  }
}
