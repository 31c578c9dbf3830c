package io.financechain.server.store.folder;

import static io.financechain.server.Items.deposit;
import static io.financechain.server.Items.hold;
import static io.financechain.server.Items.keyed;
import static io.financechain.server.Items.reverse;
import static io.financechain.server.Items.transfer;
import static io.financechain.server.Items.with;
import static io.financechain.server.Items.withdraw;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.financechain.server.Cli;
import io.financechain.server.Fixtures;
import io.financechain.server.Items;
import io.financechain.server.TestServer;
import io.financechain.server.files.Disk;
import io.financechain.server.store.database.Family;
import io.financechain.server.store.database.StorageException;
import io.financechain.server.store.index.Vandal;
import io.financechain.v1.BadBlock;
import io.financechain.v1.BatchItem;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Damage to the data folder is named, and never passes for an empty or a shorter ledger. */
class DamageTest {
  @RegisterExtension final TestServer server = new TestServer();

  private Vandal vandal;
  private Path ledger;

  @BeforeEach
  void fill() {
    server.write(deposit("a", "1000"));
    for (int i = 0; i < 10; i++) {
      int batch = i;
      server.batch(
          IntStream.range(0, 30)
              .mapToObj(item -> keyed("k" + batch + "-" + item, transfer("a", "b", "1")))
              .toList());
    }
    server.batch(List.of(hold("a", "b", "1", 60), reverse(2), deposit("late", "1")));
    server.stop();
    vandal = new Vandal(server.data());
    ledger = server.data().resolve("ledgers/default");
  }

  private void assertRefusesToStart(String cause) {
    assertThatThrownBy(server::start)
        .isInstanceOf(StorageException.class)
        .hasMessageContaining(cause);
    assertAuditFails(cause);
  }

  private void assertAuditFails(String cause) {
    Cli audit = Cli.run("verify", "--data", server.data());
    assertThat(audit.err()).contains(cause).hasLineCount(1);
    assertThat(audit.status()).isEqualTo(1);
  }

  @Test
  void aCutOffLog() throws IOException {
    try (FileChannel log =
        FileChannel.open(vandal.files(".log").get(0), StandardOpenOption.WRITE)) {
      log.truncate(log.size() - 10);
    }
    assertRefusesToStart("acknowledged writes are missing");
  }

  @Test
  void aLostLog() throws IOException {
    Files.delete(vandal.files(".log").get(0));
    assertRefusesToStart("acknowledged writes are missing");
  }

  @Test
  void aLostRefusal() throws IOException {
    server.start();
    assertThat(server.attempt(keyed("refused", withdraw("b", "999"))))
        .isEqualTo("INSUFFICIENT_FUNDS");
    server.stop();
    Files.write(vandal.files(".log").get(0), new byte[0]);
    assertRefusesToStart("acknowledged writes are missing");
  }

  @Test
  void aFlippedByteInMidLog() throws IOException {
    Vandal.flipByte(vandal.files(".log").get(0), 0.5);
    assertRefusesToStart("checksum mismatch");
  }

  @Test
  void aTornWriteThatWasNeverAcknowledgedIsDropped() throws IOException {
    Files.write(
        vandal.files(".log").get(0),
        new byte[] {1, 2, 3, 4, 100, 0, 1, 5, 5},
        StandardOpenOption.APPEND);
    server.start();
    assertThat(server.ledger().getSequence()).isEqualTo(304);
  }

  @Test
  void aLostDatabase() throws IOException {
    Disk.deleteTree(ledger.resolve("db"));
    assertRefusesToStart("cannot open the database");
  }

  @Test
  void aDamagedMark() throws IOException {
    Vandal.flipByte(ledger.resolve("acknowledged"), 0.3);
    assertRefusesToStart("acknowledged is damaged");
  }

  @ParameterizedTest
  @CsvSource({
    "USD,EUR,is not the header that the database was made with",
    ": 2,: 3,newer FinanceChain"
  })
  void aChangedHeader(String from, String to, String cause) throws IOException {
    Path header = ledger.resolve("header.json");
    Files.writeString(header, Files.readString(header).replace(from, to));
    assertRefusesToStart(cause);
  }

  @Test
  void aKeyThatCannotBeReadIsNotTakenForNew() throws IOException {
    vandal.emptyTail();
    server.start();
    server.restart();
    // The index leads to the first transaction under a key, and only the journal has the key.
    Vandal.flipByte(vandal.table(Family.JOURNAL), 0.01);

    assertThat(server.attempt(keyed("k0-0", transfer("a", "b", "1")))).isEqualTo("STORAGE_FAILED");
  }

  @ParameterizedTest
  @ValueSource(longs = {2, 65, 100})
  void aChangedTransactionIsTheChainsFirstBadBlock(long sequence) {
    vandal.changeTransaction(sequence, transaction -> transaction.putMetadata("added", "later"));
    assertAuditFails("transaction " + sequence + ", account \"a\"");
    server.start();
    assertThat(server.verify("b").getValid()).isFalse();
    assertThat(server.verify("b").getFirstBadBlock())
        .extracting(BadBlock::getHeight, BadBlock::getSequence)
        .containsExactly(sequence - 1, sequence);
  }

  @Test
  void theLastBlockIsRecomputedToo() {
    vandal.emptyTail();
    vandal.changeTransaction(
        304,
        transaction ->
            transaction.setLegs(0, transaction.getLegs(0).toBuilder().setAmount("2.00")));
    server.start();
    assertThat(server.verify("late").getFirstBadBlock().getCause())
        .isEqualTo("its balance is \"1.00\" but should be 2.00");
  }

  @Test
  void aChangedTailStopsTheStart() {
    vandal.changeTransaction(304, transaction -> transaction.setActor("someone"));
    assertRefusesToStart("transaction 304");
  }

  @Test
  void aChangedBalanceIsFoundByBothChecks() {
    vandal.emptyTail();
    vandal.changeStoredBalance("b", "1000000.00");
    assertAuditFails("the stored state of account \"b\"");
    server.start();
    assertThat(server.verify("b").getFirstBadBlock().getCause()).contains("stored state");
  }

  static Set<String> derivedRows() {
    return Vandal.someDerivedRows().keySet();
  }

  @ParameterizedTest
  @MethodSource("derivedRows")
  void anAuditFindsALostRow(String name) {
    vandal.deleteDerived(Vandal.someDerivedRows().get(name));

    assertAuditFails(name);
  }

  @ParameterizedTest
  @ValueSource(longs = {0, 2, 40, 305})
  void anAuditFindsAStrayPack(long sequence) {
    server.start();
    var copy = server.transaction(Math.min(Math.max(1, sequence), 304));
    server.stop();
    vandal.addStrayPack(copy.toBuilder().clearReversedBy().build(), sequence);

    assertThat(Cli.run("verify", "--data", server.data()).err()).containsAnyOf("stray", "missing");
  }

  @ParameterizedTest
  @CsvSource({
    "RECENT_KEYS,the index of idempotency keys",
    "TERMS,the index for searching the journal",
    "ACCOUNT_TERMS,the index for searching accounts",
    "DATED,the index of effective dates",
    "CAPTURES,capture 305 to its hold"
  })
  void anAuditFindsALostRowOfAnIndexAndARebuildMendsIt(String table, String cause) {
    server.start();
    server.write(Items.dated(Items.capturePart(302, "1"), "2029-01-01T00:00:00Z"));
    server.write(Items.update("a", "account_metadata", Map.of("tier", "gold")));
    server.stop();
    vandal.loseFirstRow(table);

    assertAuditFails(cause);
    assertThat(Cli.run("rebuild", "--data", server.data()).status()).isZero();
    server.stopAndAudit();
  }

  @Test
  void anIndexOfAnotherLayoutIsMadeAnewAndNeverRead() {
    vandal.deleteDerived(Vandal.someDerivedRows().get("account \"late\""));
    vandal.changeLayout();

    server.stopAndAudit();
    server.start();
    assertThat(server.balance("late")).isEqualTo("1.00");
  }

  @Test
  void anAuditFindsAnAddedRow() {
    vandal.addReversalOf(3);

    assertAuditFails("transaction 3 to the latest");
  }

  @Test
  void aLostIndexIsMadeAgainFromTheJournal() throws IOException {
    Disk.deleteTree(ledger.resolve("index"));

    server.start();

    assertThat(server.balance("b")).isEqualTo("299.00");
    assertThat(server.write(keyed("k0-0", transfer("a", "b", "1"))).getReplayed()).isTrue();
  }

  @Test
  void anIndexThatIsAheadOfItsJournalIsRefused() throws IOException {
    Path earlier = server.file("earlier");
    Fixtures.copy(ledger, earlier);
    server.start();
    server.write(deposit("a", "1"));
    server.stop();
    vandal.emptyTail();
    Disk.deleteTree(earlier.resolve("index"));
    Files.move(ledger.resolve("index"), earlier.resolve("index"));
    Disk.deleteTree(ledger);
    Files.move(earlier, ledger);

    assertRefusesToStart("the index reaches to a transaction 305 that is not this journal's");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void anOlderLogThatIsLostOrCutOffWhileTheNewestIsWhole(boolean lost) throws IOException {
    server.start();
    BatchItem large = with(deposit("a", "1"), "metadata", Map.of("k", "v".repeat(4000)));
    while (vandal.files(".log").size() < 2) {
      server.batch(Collections.nCopies(900, large));
    }
    server.write(deposit("a", "1"));
    server.stop();
    Path older = Collections.min(vandal.files(".log"));
    if (lost) {
      Files.delete(older);
    } else {
      Files.write(older, Arrays.copyOf(Files.readAllBytes(older), 1 << 20));
    }
    assertRefusesToStart("WAL");
    assertThat(Cli.run("rebuild", "--data", server.data()).err())
        .contains("not rebuilt", "--force");
  }
}
