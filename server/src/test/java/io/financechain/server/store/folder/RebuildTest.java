package io.financechain.server.store.folder;

import static io.financechain.server.Items.define;
import static io.financechain.server.Items.deposit;
import static io.financechain.server.Items.keyed;
import static io.financechain.server.Items.withdraw;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.financechain.server.Cli;
import io.financechain.server.Fixtures;
import io.financechain.server.TestServer;
import io.financechain.server.audit.Histories;
import io.financechain.server.files.Disk;
import io.financechain.server.store.database.Family;
import io.financechain.server.store.database.StorageException;
import io.financechain.server.store.index.Vandal;
import io.financechain.v1.Account;
import io.financechain.v1.Checkpoint;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RebuildTest {
  @RegisterExtension final TestServer server = new TestServer();

  private Checkpoint checkpoint;
  private List<Account> accounts;
  private Vandal vandal;

  @BeforeEach
  void fill() {
    Histories.writeEveryKind(server);
    server.attempt(keyed("refused", withdraw("nobody", "1")));
    IntStream.range(0, 3).forEach(i -> server.batch(Collections.nCopies(150, deposit("c", "1"))));
    checkpoint = server.checkpoint();
    accounts = server.accounts();
    server.restart();
    server.stop();
    vandal = new Vandal(server.data());
  }

  private Cli rebuild(String... flags) {
    return new StoppedFolder(server.data()).run("rebuild", flags);
  }

  private Path table(Family family) throws IOException {
    return new StoppedFolder(server.data()).table(family);
  }

  private void assertWhole() {
    assertThat(Cli.run("verify", "--data", server.data()).err()).isEmpty();
    server.start();
    assertThat(server.checkpoint()).isEqualTo(checkpoint);
    assertThat(server.accounts()).isEqualTo(accounts);
    assertThat(server.write(keyed("gem", define("GEM", 3))).getReplayed()).isTrue();
  }

  @Test
  void wrongRowsAreMadeAnewAndRefusalsAreKept() {
    vandal.changeStoredBalance("d", "1000000.00");
    vandal.loseFirstRow("RECENT_KEYS");

    assertThat(rebuild().err()).contains("Rebuilt. The old files are in");

    assertWhole();
    assertThat(server.attempt(keyed("refused", deposit("a", "1"))))
        .isEqualTo("IDEMPOTENCY_KEY_REUSED");
  }

  @ParameterizedTest
  @CsvSource({"DERIVED, false", "DERIVED, true", "TIP, false", "TIP, true"})
  void aDamagedOrLostTableOfDerivedDataCostsNothing(Family family, boolean lost)
      throws IOException {
    if (lost) {
      Files.delete(table(family));
    } else {
      Vandal.flipByte(table(family), 0.05);
    }
    assertThatThrownBy(server::start)
        .isInstanceOf(StorageException.class)
        .hasMessageContainingAll(".sst", "financechain rebuild --data " + server.data());

    assertThat(rebuild().err()).contains("Rebuilt.");

    assertWhole();
  }

  @Test
  void lostRefusalsNeedForce() throws IOException {
    Vandal.flipByte(table(Family.REFUSALS), 0.01);

    assertThat(rebuild().err()).contains("not rebuilt", "--force");
    assertThat(rebuild("--force").err()).contains("Warning", "delayed twin");

    assertWhole();
  }

  @Test
  void aDamagedJournalIsNeverRebuiltShorter() throws IOException {
    Path journal = table(Family.JOURNAL);
    Vandal.flipByte(journal, 0.5);
    assertThat(rebuild("--force").err()).contains("not rebuilt");
    Files.delete(journal);

    assertThat(rebuild().err()).contains("not rebuilt");
    assertThat(server.data().resolve("archive")).doesNotExist();
  }

  @Test
  void aLostLedgerIsNotTakenForAFirstStart() throws IOException {
    Disk.deleteTree(server.data().resolve("ledgers"));

    assertThatThrownBy(server::start).hasMessageContaining("default is missing");
  }

  /** Some files are only RocksDB's diary, and some bytes only padding. Then nothing may be lost. */
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aFlipOrACutInAnyFileIsNamedOrHarmless(boolean cut) throws IOException {
    server.start();
    server.write(deposit("c", "1"));
    checkpoint = server.checkpoint();
    accounts = server.accounts();
    server.stop();
    Path sound = Files.move(server.data(), server.file("sound"));
    List<String> named = new ArrayList<>();
    for (Path file : Fixtures.filesIn(sound)) {
      if (Files.size(sound.resolve(file)) == 0 || file.toString().matches(".*/(LOG|OPTIONS).*")) {
        continue;
      }
      Disk.deleteTree(server.data());
      Fixtures.copy(sound, server.data());
      Path victim = server.data().resolve(file);
      if (cut) {
        Files.write(
            victim, Arrays.copyOf(Files.readAllBytes(victim), (int) Files.size(victim) / 2));
      } else {
        Vandal.flipByte(victim, 0.4);
      }
      try {
        server.start();
        assertThat(server.checkpoint()).as("%s", file).isEqualTo(checkpoint);
        assertThat(server.accounts()).as("%s", file).isEqualTo(accounts);
        server.stop();
      } catch (RuntimeException e) {
        assertThat(e.getMessage()).as("%s", file).contains(server.data().toString());
        named.add(file.getFileName().toString());
      }
    }
    assertThat(named)
        .contains("catalogue", "header.json", "acknowledged", "CURRENT")
        .anyMatch(name -> name.endsWith(".log"))
        .anyMatch(name -> name.endsWith(".sst"))
        .anyMatch(name -> name.startsWith("MANIFEST"));
  }
}
