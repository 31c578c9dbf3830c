package io.financechain.server.audit.backup;

import static io.financechain.server.Items.atomic;
import static io.financechain.server.Items.deposit;
import static io.financechain.server.Items.keyed;
import static io.financechain.server.Items.withdraw;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Maps;
import io.financechain.format.SigningKey;
import io.financechain.format.VerificationException;
import io.financechain.format.VerifierKey;
import io.financechain.server.Cli;
import io.financechain.server.Fixtures;
import io.financechain.server.Following;
import io.financechain.server.Items;
import io.financechain.server.TestServer;
import io.financechain.server.audit.Histories;
import io.financechain.server.files.Disk;
import io.financechain.server.store.folder.DataFolder;
import io.financechain.server.store.folder.LedgerFolder;
import io.financechain.server.store.v1.BackupRecord;
import io.financechain.server.store.v1.RefusedKeyRecord;
import io.financechain.v1.BatchItem;
import io.financechain.v1.Checkpoint;
import io.financechain.v1.FollowRequest;
import io.financechain.v1.FollowResponse;
import io.financechain.v1.RefusedKey;
import io.financechain.v1.Transaction;
import io.grpc.Context;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A live copy of a server, and what is made of it when the server is lost. */
class FollowTest {
  @RegisterExtension final TestServer server = new TestServer();

  private String key;
  private Path copy;

  @BeforeEach
  void prepare() {
    key = server.ledger().getVerifierKey();
    copy = server.file("copy");
  }

  private Following follow() {
    return new Following(server.grpcAddress(), copy, key);
  }

  private void catchUp() {
    try (Following following = follow()) {
      following.await(server.ledger().getSequence());
    }
  }

  private static BatchItem overdrawn(String key) {
    return keyed(key, withdraw("a", "500"));
  }

  private void serve(Path folder) throws IOException {
    server.stop();
    Disk.deleteTree(server.data());
    Files.move(folder, server.data());
    server.start();
  }

  @Test
  void aPromotedCopyHasEveryTransactionKeyAndRefusal() throws IOException {
    Histories.writeEveryKind(server);
    BatchItem early = keyed("early", withdraw("c", "500"));
    server.attempt(early);
    BatchItem group = keyed("group-refused", atomic(deposit("c", "1"), withdraw("c", "500")));
    try (Following following = follow()) {
      following.await(14);
      server.restartOnItsPort();
      server.attempt(group);
      Histories.writeEveryKindOfVersionTwo(server);
      server.write(Items.strict(false));
      server.write(Histories.largestGroup("large"));
      following.await(server.write(deposit("c", "1000")).getSequence());
    }
    Checkpoint before = server.checkpoint();
    assertThat(copy.resolve(DataFolder.SIGNING_KEY)).doesNotExist();
    assertThat(Cli.run("verify", "--data", copy).status()).isZero();

    serve(copy);
    assertThat(server.checkpoint().getRootHash()).isEqualTo(before.getRootHash());
    assertThat(server.ledger().getApiLevel()).isEqualTo(2);
    assertThat(server.attempt(early)).isEqualTo("INSUFFICIENT_FUNDS");
    assertThat(server.attempt(group)).isEqualTo("INSUFFICIENT_FUNDS of item 1");
    assertThat(server.write(keyed("gem", Items.define("GEM", 3))).getReplayed()).isTrue();
    assertThat(server.ledger().getSequence()).isEqualTo(before.getSize());
  }

  @Test
  void fromAnyPlaceEachRefusalComesBeforeTheTransactionAfterIt() {
    // Enough refusals for several messages, both between two transactions and spread among many.
    Map<String, Long> places = new HashMap<>();
    for (int round = 0; round < 6; round++) {
      long last = server.write(deposit("a", "1")).getSequence();
      String prefix = "k".repeat(100) + round;
      List<String> keys =
          IntStream.range(0, round == 2 ? 2500 : 400).mapToObj(i -> prefix + "-" + i).toList();
      server.batch(keys.stream().map(FollowTest::overdrawn).toList());
      keys.forEach(refused -> places.put(refused, last));
    }
    server.write(deposit("a", "1"));
    for (long after : List.of(0L, 3L, 6L)) {
      Set<String> missing =
          new HashSet<>(Maps.filterValues(places, place -> place >= after).keySet());
      var call = Context.current().withCancellation();
      call.run(
          () -> {
            Iterator<FollowResponse> pages =
                server.admin().follow(FollowRequest.newBuilder().setAfterSequence(after).build());
            for (long size = after; size < 7; ) {
              FollowResponse page = pages.next();
              for (RefusedKey refused : page.getRefusedKeysList()) {
                assertThat(missing.remove(refused.getIdempotencyKey())).isTrue();
                assertThat(refused.getAfterSequence())
                    .isEqualTo(places.get(refused.getIdempotencyKey()));
              }
              for (Transaction transaction : page.getTransactionsList()) {
                assertThat(transaction.getSequence()).isEqualTo(++size);
                assertThat(missing)
                    .allMatch(refused -> places.get(refused) >= transaction.getSequence());
              }
              assertThat(page.getCheckpoint().getSize()).isEqualTo(size);
            }
          });
      call.close();
    }
  }

  @Test
  void aRefusalAloneIsSentAtOnce() {
    server.write(deposit("a", "1"));
    Iterator<FollowResponse> pages =
        server.admin().follow(FollowRequest.newBuilder().setAfterSequence(1).build());
    assertThat(pages.next().hasHeader()).isTrue();
    for (String refused : List.of("z", "y")) {
      server.attempt(overdrawn(refused));
      assertThat(pages.next().getRefusedKeysList())
          .extracting(RefusedKey::getIdempotencyKey)
          .containsExactly(refused);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "0, the ledger was rolled back: the server has 1 transactions",
    "1, the history has forked",
    "5, the history has forked"
  })
  void itStopsWithTheEvidenceAndTakesNothing(int otherWrites, String cause) throws IOException {
    server.write(deposit("a", "1"));
    server.stop();
    Fixtures.copy(server.data(), server.file("old"));
    server.start();
    server.write(deposit("a", "2"));
    catchUp();
    String signed = server.checkpoint().getNote();
    serve(server.file("old"));
    IntStream.range(0, otherWrites).forEach(i -> server.write(deposit("b", "1")));

    Cli stopped = follow().end();
    assertThat(stopped.status()).isEqualTo(1);
    assertThat(stopped.err()).contains(cause, "evidence.json");
    assertThat(stopped.out()).contains(signed, "The server has now signed:");
    assertThat(
            new JsonObject(Files.readString(copy.resolve("evidence.json")))
                .getJsonObject("kept_checkpoint")
                .getString("note"))
        .isEqualTo(signed);
    assertThat(Cli.run("verify", "--data", copy).out()).contains("2 transactions, 1 accounts");
  }

  @Test
  void itStopsAtAResetAnotherKeyOrTooFewRights() throws IOException {
    server.write(deposit("a", "1"));
    assertThat(
            new Following(
                    server.grpcAddress(), copy, VerifierKey.of(SigningKey.generate()).toString())
                .end()
                .err())
        .contains("not signed by the key");
    assertThat(copy.resolve("ledgers")).doesNotExist();
    try (Following following = follow()) {
      following.await(1);
      server.http("POST", "/reset", "");
      assertThat(following.end().err()).contains("it was reset");
    }
    server.askForTokens(
        TestServer.caller("reader", "read"), TestServer.caller("local", "admin", "a"));
    assertThat(follow().end().err()).contains("this server needs a token");
    for (String token : List.of("reader", "local")) {
      assertThat(server.as(token).cli("follow", "--data", copy, "--key", key).err())
          .contains("following a ledger needs a token");
    }
  }

  @ParameterizedTest
  @CsvSource({
    "true, 2",
    "false, 2",
    "true, 2030-01-01T00:00:01.5Z",
    "false, 2030-01-01T01:00:01+01:00"
  })
  void aRestoreCanEndEarlyAndKeepsAllRefusals(boolean fromCopy, String until) throws IOException {
    for (int i = 0; i < 3; i++) {
      server.write(keyed("in" + i, deposit("a", "1")));
      server.attempt(overdrawn("out" + i));
      server.clock.advance(Duration.ofSeconds(1));
    }
    server.write(atomic(deposit("a", "1"), deposit("a", "1")));
    Path source = fromCopy ? copy : server.file("backup");
    if (fromCopy) {
      catchUp();
    } else {
      server.cli("backup", "--out", source);
    }
    Path restored = server.file("restored");
    Map.of(
            "4",
            "inside an atomic group; give --until 3 to leave the group out, or 5",
            "6",
            "has only 5 transactions")
        .forEach(
            (wrong, cause) ->
                assertThat(Cli.run("restore", source, "--data", restored, "--until", wrong).err())
                    .contains(cause));
    assertThat(
            Cli.run(
                    "restore",
                    source,
                    "--data",
                    restored,
                    "--until",
                    until,
                    "--key",
                    VerifierKey.of(SigningKey.generate()))
                .err())
        .contains("not signed by the key");
    assertThat(restored).doesNotExist();
    assertThat(Cli.run("restore", source, "--data", restored, "--until", until, "--key", key).out())
        .contains("2 transactions");

    serve(restored);
    Iterator<FollowResponse> pages =
        server.admin().follow(FollowRequest.newBuilder().setAfterSequence(2).build());
    pages.next();
    assertThat(pages.next().getRefusedKeysList())
        .extracting(RefusedKey::getIdempotencyKey)
        .containsExactly("out1", "out2");
    server.write(deposit("a", "1000"));
    assertThat(server.attempt(overdrawn("out2"))).isEqualTo("INSUFFICIENT_FUNDS");
    assertThat(server.write(keyed("in1", deposit("a", "1"))).getReplayed()).isTrue();
    assertThat(server.write(keyed("in2", deposit("a", "1"))).getReplayed()).isFalse();
  }

  @Test
  void aRefusalKeepsEachOfItsPlacesInARestoreThoughItsKeyWasPaidLater() throws IOException {
    server.write(deposit("a", "1"));
    for (String amount : List.of("0.001", "0.002")) {
      assertThat(server.attempt(keyed("fine", deposit("new", amount)))).isEqualTo("INVALID_AMOUNT");
      server.write(deposit("a", "1"));
    }
    server.write(keyed("fine", deposit("new", "1")));
    server.cli("backup", "--out", server.file("backup"));
    Cli.run("restore", server.file("backup"), "--data", server.file("restored"), "--until", "3");
    serve(server.file("restored"));

    Iterator<FollowResponse> pages = server.admin().follow(FollowRequest.getDefaultInstance());
    pages.next();
    assertThat(pages.next().getRefusedKeysList())
        .extracting(RefusedKey::getAfterSequence)
        .containsExactly(1L, 2L);
    server.write(Items.define("GEM", 3));
    server.write(deposit("new", "1", "GEM"));
    assertThat(server.attempt(keyed("fine", deposit("new", "0.001")))).isEqualTo("INVALID_AMOUNT");
  }

  @Test
  void aFolderThatWasRestoredOrServedIsNotFollowedInto() throws IOException {
    server.write(deposit("a", "1"));
    catchUp();
    Path restored = server.file("restored");
    Cli.run("restore", copy, "--data", restored);
    assertThat(new Following(server.grpcAddress(), restored, key).end().err())
        .contains("was restored or served");
    serve(copy);
    assertThat(server.data().resolve("ledgers/default/checkpoint.json")).doesNotExist();
  }

  @Test
  void aKeyVouchesForNoMoreThanItsCheckpointHas() {
    server.write(deposit("a", "1"));
    Checkpoint early = server.checkpoint();
    server.write(deposit("a", "1"));
    catchUp();
    new LedgerFolder(copy.resolve("ledgers/default")).keepCheckpoint(early);
    Path restored = server.file("restored");
    assertThat(Cli.run("restore", copy, "--data", restored, "--key", key).err())
        .contains("signed only 1 of the 2 transactions", "--until 1");
    assertThat(Cli.run("restore", copy, "--data", restored, "--key", key, "--until", "1").status())
        .isZero();
    assertThat(Cli.run("restore", copy, "--data", server.file("whole")).err())
        .contains("covers only the first 1 transactions");
  }

  @Test
  void aMigratedLedgerIsCopiedWithItsOldRefusalsAndItsLevel() throws IOException {
    Fixtures.copy(Fixtures.FORMAT_1.resolve("data"), server.file("released"));
    serve(server.file("released"));
    key = server.ledger().getVerifierKey();
    catchUp();
    server.cli("backup", "--out", server.file("first"));
    serve(copy);
    assertThat(server.ledger().getApiLevel()).isEqualTo(1);
    server.cli("backup", "--out", server.file("second"));
    assertThat(refusals(server.file("second")))
        .isNotEmpty()
        .isEqualTo(refusals(server.file("first")));
  }

  private static List<RefusedKeyRecord> refusals(Path backup) throws IOException {
    List<RefusedKeyRecord> keys = new ArrayList<>();
    try (InputStream in = Files.newInputStream(backup)) {
      BackupReader reader = new BackupReader(in);
      for (BackupRecord record = reader.next(); record != null; record = reader.next()) {
        keys.addAll(record.getRefusedKeysList());
      }
    } catch (VerificationException e) {
      throw new AssertionError(e);
    }
    return keys;
  }
}
