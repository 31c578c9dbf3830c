package io.financechain.server.store.folder;

import static io.financechain.server.Items.deposit;
import static io.financechain.server.Items.keyed;
import static io.financechain.server.Items.withdraw;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.base.Splitter;
import com.google.common.hash.HashCode;
import io.financechain.server.Cli;
import io.financechain.server.Fixtures;
import io.financechain.server.TestServer;
import io.financechain.server.access.Caller;
import io.financechain.server.access.Scope;
import io.financechain.server.store.database.Family;
import io.financechain.server.store.index.Vandal;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** FormatOneTest has the migrations that go well. */
class MigrationTest {
  @RegisterExtension final TestServer server = new TestServer();
  private StoppedFolder folder;
  private Path ledgers;

  @BeforeEach
  void useTheFolderOfTheFirstRelease() throws IOException {
    server.stop();
    folder = new StoppedFolder(server.data());
    folder.replaceWith(Fixtures.FORMAT_1.resolve("data"));
    ledgers = server.data().resolve("ledgers");
  }

  private void assertOpensWhole() throws IOException {
    server.askForTokens(new Caller("fixture", Set.of(Scope.values()), List.of(), "ns"));
    server.as("fixture");
    assertThat(server.checkpoint().getRootHash()).isEqualTo(Fixtures.checkpoint().getRootHash());
    assertThat(server.write(keyed("k7", deposit("long", "1"))).getReplayed()).isTrue();
    assertThat(server.attempt(keyed("refused", withdraw("long", "1"))))
        .isEqualTo("IDEMPOTENCY_KEY_REUSED");
    server.stop();
    assertThat(ledgers.toFile().list()).containsExactly("default");
    assertThat(folder.run("verify").out()).contains("321 transactions");
  }

  /**
   * What a kill can leave: for each folder, whether it has the old files, the new or half of them.
   */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "default=old .default.new=half",
        "default=old .default.new=new",
        "default=old .default.next=new",
        ".default.old=old .default.next=new",
        ".default.old=half .default.next=new",
        ".default.next=new"
      })
  void aStartGoesOnFromAnyPoint(String state) throws IOException {
    Path old = server.file("old");
    Fixtures.copy(ledgers.resolve("default"), old);
    server.start();
    server.stop();
    Path migrated = Files.move(ledgers.resolve("default"), server.file("new"));
    for (var part : Splitter.on(' ').withKeyValueSeparator('=').split(state).entrySet()) {
      Path place = ledgers.resolve(part.getKey());
      Fixtures.copy(part.getValue().equals("old") ? old : migrated, place);
      if (part.getValue().equals("half")) {
        Files.delete(place.resolve("db/CURRENT"));
      }
    }

    assertOpensWhole();
  }

  @Test
  void theFolderGetsAFormatThatTheFirstReleaseRefusesAndTheHeaderKeepsItsOwn() throws IOException {
    server.start();

    assertThat(Files.readString(folder.file("header.json"))).contains("\"format\": 2");
    assertThat(server.ledger().getHeader().getFormat()).isEqualTo(1);
  }

  @Test
  void aDamagedJournalIsNotMigratedAndStaysAsItIs() throws IOException {
    Vandal.flipByte(new Vandal(server.data()).table(Family.JOURNAL), 0.3);
    Map<Path, HashCode> evidence = folder.contents();

    assertThatThrownBy(server::start)
        .hasMessageContainingAll("cannot migrate the ledger default", "restore a backup");

    assertThat(folder.contents()).containsAllEntriesOf(evidence);
    assertThat(ledgers.toFile().list()).containsExactly("default");
  }

  @Test
  void aRebuildMigratesToo() throws IOException {
    assertThat(folder.run("rebuild").err()).contains("Rebuilt.");

    assertOpensWhole();
  }

  @Test
  void anArchivedLedgerIsAuditedAsItIs() throws IOException {
    Path archived = Files.move(ledgers.resolve("default"), server.file("archived"));

    assertThat(Cli.run("verify", "--data", archived).out()).contains("321 transactions");
    assertThat(archived.resolve("index")).doesNotExist();
  }
}
