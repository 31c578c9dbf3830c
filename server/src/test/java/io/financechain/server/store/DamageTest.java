package io.financechain.server.store;

import static io.financechain.server.Items.deposit;
import static io.financechain.server.Items.hold;
import static io.financechain.server.Items.keyed;
import static io.financechain.server.Items.reverse;
import static io.financechain.server.Items.transfer;
import static io.financechain.server.Items.with;
import static io.financechain.server.Items.withdraw;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.financechain.client.IdempotencyKeys;
import io.financechain.server.Cli;
import io.financechain.server.TestServer;
import io.financechain.server.files.Disk;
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
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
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
    ": 1,: 2,newer FinanceChain"
  })
  void aChangedHeader(String from, String to, String cause) throws IOException {
    Path header = ledger.resolve("header.json");
    Files.writeString(header, Files.readString(header).replace(from, to));
    assertRefusesToStart(cause);
  }

  @Test
  void aKeyThatCannotBeReadIsNotTakenForNew() throws IOException {
    server.start();
    server.restart();
    for (Path table : vandal.files(".sst")) {
      String content = Files.readString(table, ISO_8859_1);
      if (content.contains("k0-0") && !content.contains("journal")) {
        Vandal.flipByte(table, 0.01);
      }
    }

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
    server.limits = new Store.Limits(1, 1);
    server.start();
    server.write(deposit("other", "1"));
    server.stop();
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
    server.limits = new Store.Limits(1, 1);
    server.start();
    server.write(deposit("other", "1"));
    server.stop();
    vandal.changeStoredBalance("b", "1000000.00");
    assertAuditFails("the stored state of account \"b\"");
    server.start();
    assertThat(server.verify("b").getFirstBadBlock().getCause()).contains("stored state");
  }

  static Stream<Arguments> derivedRows() {
    return Stream.of(
        Arguments.of(Family.INDEXES, Index.ANCHORS.key("b", 64), "block 64 of account \"b\""),
        Arguments.of(Family.INDEXES, Index.OUTGOING_HOLDS.key("a", 302), "hold 302"),
        Arguments.of(Family.INDEXES, Index.SEQUELS.key(2), "transaction 2 to its reversal"),
        Arguments.of(Family.INDEXES, Index.TOTALS.key("USD"), "asset \"USD\""),
        Arguments.of(Family.INDEXES, Index.TREE.key(6, 1), "TREE"),
        Arguments.of(Family.KEYS, "\0k3-3".getBytes(UTF_8), "idempotency key \"k3-3\""),
        Arguments.of(Family.HEADS, "late".getBytes(UTF_8), "account \"late\""));
  }

  @ParameterizedTest(name = "{2}")
  @MethodSource("derivedRows")
  void anAuditFindsALostRow(Family family, byte[] key, String name) {
    vandal.edit((rows, batch) -> batch.delete(family, key));
    assertAuditFails(name);
  }

  @Test
  void anAuditFindsAnAddedRow() {
    vandal.edit(
        (rows, batch) ->
            batch.put(
                Family.INDEXES,
                Index.SEQUELS.key(3),
                rows.get(Family.INDEXES, Index.SEQUELS.key(2))));
    assertAuditFails("transaction 3 to its reversal");
  }

  @Test
  void orderedKeysAreFoundWhateverTheOrderInWhichTheyCame() {
    List<String> keys = Stream.generate(IdempotencyKeys::next).limit(4).toList();
    server.start();
    server.write(keyed(keys.get(1), deposit("a", "1")));
    server.write(keyed(keys.get(0), deposit("a", "1")));
    assertThat(server.attempt(keyed(keys.get(2), withdraw("nobody", "1"))))
        .isEqualTo("ACCOUNT_NOT_FOUND");
    server.restart();
    assertThat(keys)
        .extracting(key -> server.attempt(keyed(key, deposit("a", "2"))))
        .containsExactly(
            "IDEMPOTENCY_KEY_REUSED", "IDEMPOTENCY_KEY_REUSED", "IDEMPOTENCY_KEY_REUSED", "OK");
    server.stop();
    vandal.edit(
        (rows, batch) ->
            batch.put(
                Family.INDEXES,
                Index.TIP.key(),
                Recovery.tip(rows).toBuilder()
                    .setLastOrderedKey(keys.get(2))
                    .build()
                    .toByteArray()));
    assertAuditFails(keys.get(3) + "\" would be passed over");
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
