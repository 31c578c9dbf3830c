package io.financechain.server.cli.importer;

import static io.financechain.server.Items.deposit;
import static io.financechain.server.Items.keyed;
import static io.financechain.server.TestServer.caller;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Lists;
import io.financechain.server.Cli;
import io.financechain.server.Fixtures;
import io.financechain.server.TestServer;
import io.financechain.server.files.Disk;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Version 0.1.0 imported these files into this folder. They are never made again. */
class ReleasedImportsTest {
  private static final Path FIXTURES = Path.of("src/test/fixtures/imports-1");
  private static final List<String> PLAIN = List.of("dated.csv", "currency.csv", "own-keys.csv");
  private static final List<String> DOUBTFUL =
      List.of(
          "typo.csv",
          "split.csv",
          "ids.csv",
          "status.csv",
          "mac-roman.csv",
          "notes.csv",
          "rows.jsonl");

  @RegisterExtension final TestServer server = new TestServer();

  private Cli run(String name, String... flags) throws IOException {
    Path copy =
        Files.write(server.file(name), Files.readAllBytes(FIXTURES.resolve("files/" + name)));
    return server.cli(Lists.<Object>asList("import", copy, flags).toArray());
  }

  private void openItsFolder() throws IOException {
    server.stop();
    Disk.deleteTree(server.data());
    Fixtures.copy(FIXTURES.resolve("data"), server.data());
    server.askForTokens(caller("all", "read write deposit"), caller("blind", "write deposit"));
    server.as("all");
  }

  private static void requireAllApplied(Cli again) {
    assertThat(again.status()).as(again.err()).isZero();
    assertThat(again.out()).contains(": 0 applied");
  }

  @Test
  void whatItPostedIsNotPostedAgainEvenIfItWasMisread() throws IOException {
    openItsFolder();

    for (String name : DOUBTFUL) {
      Cli again = run(name);
      requireAllApplied(again);
      assertThat(again.err()).contains("do not import a mended file").doesNotContain("give --");
    }
    for (String token : List.of("all", "blind")) {
      server.as(token);
      for (String name : PLAIN) {
        requireAllApplied(run(name));
      }
      assertThat(run("currency.csv").err()).contains("line 2: it names JPY, but was posted before");
      assertThat(run("first-refused.csv").out())
          .contains("0 applied, 1 already applied, 1 refused");
    }
    requireAllApplied(run("ids.csv", "--allow-odd-ids"));
    assertThat(server.ledger().getSequence()).isEqualTo(19);
  }

  @Test
  void itsRefusedRowIsPaidOnceFromItsFileOrOurs() throws IOException {
    openItsFolder();
    Path ours = server.file("ours.csv");
    run("first-refused.csv", "--refused", ours.toString());
    server.write(deposit("nobody", "20"));

    assertThat(run("first-refused.refused.csv").out()).contains("1 applied");
    requireAllApplied(server.cli("import", ours));
    assertThat(server.balance("nobody")).isEqualTo("15.00");
  }

  @Test
  void aRunThatItLeftHalfDoneIsFinished() throws IOException {
    server.write(keyed("import-58549be3de102902e10e638ff5071383-000000001", deposit("yen", "500")));
    server.write(
        keyed("import-da32dfe6a6897ddf6e451b432a0aea58-000000001", deposit("status", "1")));

    assertThat(run("currency.csv").out()).contains("0 applied, 1 already applied, 1 refused");
    assertThat(run("status.csv").err()).contains("1 of its 2 rows").doesNotContain("mend");
    assertThat(run("status.csv", "--ignore-column", "status").out())
        .contains("1 applied, 1 already applied");
  }

  @Test
  void rowsGetTheKeysThatItGaveThem() throws IOException {
    run("dated.csv");
    run("currency.csv");
    run("notes.csv", "--ignore-column", "Payee");
    run("rows.jsonl", "--ignore-column", "status");

    assertThat(List.of(1, 3, 4, 5))
        .map(sequence -> server.transaction(sequence).getIdempotencyKey())
        .containsExactly(
            "import-26ccf76e14012f991b49046d422051c2-000000001",
            "import-58549be3de102902e10e638ff5071383-000000002",
            "import-b3b1450953218bdf81ec9b26e7ccbeed-000000001",
            "import-fc553fd57c6f769ca94673ce1c39a8e9-000000001");
  }
}
