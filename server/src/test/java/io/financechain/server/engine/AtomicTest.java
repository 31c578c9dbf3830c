package io.financechain.server.engine;

import static io.financechain.server.Items.adjust;
import static io.financechain.server.Items.atomic;
import static io.financechain.server.Items.capture;
import static io.financechain.server.Items.capturePart;
import static io.financechain.server.Items.define;
import static io.financechain.server.Items.deposit;
import static io.financechain.server.Items.hold;
import static io.financechain.server.Items.keyed;
import static io.financechain.server.Items.leg;
import static io.financechain.server.Items.onlyIf;
import static io.financechain.server.Items.parts;
import static io.financechain.server.Items.post;
import static io.financechain.server.Items.refund;
import static io.financechain.server.Items.reverse;
import static io.financechain.server.Items.strict;
import static io.financechain.server.Items.transfer;
import static io.financechain.server.Items.upTo;
import static io.financechain.server.Items.with;
import static io.financechain.server.Items.withdraw;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Maps;
import io.financechain.server.Cli;
import io.financechain.server.SlowDisk;
import io.financechain.server.TestServer;
import io.financechain.server.audit.Histories;
import io.financechain.server.json.Json;
import io.financechain.server.ledger.Rules;
import io.financechain.server.store.Group;
import io.financechain.server.store.Store;
import io.financechain.server.wire.Receipts;
import io.financechain.v1.Account;
import io.financechain.v1.BatchItem;
import io.financechain.v1.BatchResult;
import io.financechain.v1.GroupPlace;
import io.financechain.v1.Leg;
import io.financechain.v1.Receipt;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Semaphore;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class AtomicTest {
  @RegisterExtension final TestServer server = new TestServer();
  @RegisterExtension final SlowDisk disk = new SlowDisk();

  @BeforeEach
  void fund() {
    server.write(deposit("a", "100"));
  }

  private List<Receipt> apply(BatchItem group) {
    BatchResult result = server.send(group).join();
    assertThat(result.getError().getMessage()).isEmpty();
    return TestServer.receipts(result);
  }

  @Test
  void eachItemSeesThoseBeforeIt() {
    BatchItem group =
        atomic(
            define("GEM", 1),
            deposit("g", "5", "GEM"),
            hold("g", "h", "4"),
            capturePart(4, "1"),
            adjust(4, "2", 0),
            capture(4, ""),
            refund(7, "0.5"),
            onlyIf(reverse(7), "g", "height", 6),
            strict(true));
    assertThat(server.attempt(atomic(strict(true), deposit("new", "1"))))
        .isEqualTo("ACCOUNT_NOT_FOUND of item 1");
    List<Receipt> foreseen = TestServer.receipts(server.preview(group));
    List<Receipt> receipts = apply(group);

    assertThat(receipts)
        .extracting(Receipt::getSequence)
        .containsExactly(2L, 3L, 4L, 5L, 6L, 7L, 8L, 9L, 10L);
    assertThat(foreseen).isEqualTo(receipts.stream().map(Receipts::withoutPlace).toList());
    assertThat(server.account("g"))
        .extracting(Account::getBalance, Account::getHeld)
        .containsExactly("4.0", "0.0");
    assertThat(server.transaction(7).getRefundedList()).containsExactly("0.5");
    assertThat(server.transaction(5).getGroup())
        .extracting(GroupPlace::getIndex, GroupPlace::getSize)
        .containsExactly(3, 9);
    server.stopAndAudit();
  }

  @Test
  void aRefusalNamesItsItemAndChangesNothing() {
    assertThat(
            server.http(
                "POST",
                "/v1/atomic",
                "{'items':[{'transfer':{'origin':'a','destination':'b','amount':60}},{'withdraw':{'origin':'a','amount':60}}]}"
                    .replace('\'', '"')))
        .startsWith("422")
        .contains("INSUFFICIENT_FUNDS", "\"item\":\"1\"", "items[1]: account");
    assertThat(server.accounts()).extracting(Account::getBalance).containsExactly("100.00");
    assertThat(server.ledger().getSequence()).isEqualTo(1);
  }

  @Test
  void theOutcomeStandsUnderEveryKey() {
    BatchItem paid = keyed("p", atomic(upTo(transfer("a", "b", "")), withdraw("b", "1")));
    BatchItem refused = keyed("r", atomic(deposit("c", "1"), withdraw("a", "5")));
    List<Receipt> first = apply(paid);
    String message = server.send(refused).join().getError().getMessage();
    server.write(deposit("a", "7"));
    server.restart();

    assertThat(apply(paid))
        .isEqualTo(first.stream().map(one -> one.toBuilder().setReplayed(true).build()).toList());
    assertThat(first.get(0).getLegs(0).getAmount()).isEqualTo("100.00");
    assertThat(Json.print(server.send(refused).join()))
        .contains("\"replayed\":\"true\"", "\"item\":\"1\"", message.substring(0, 16));
    assertThat(server.preview(refused).getError().getMessage()).isEqualTo(message);
    assertThat(TestServer.receipts(server.preview(paid)))
        .allMatch(one -> one.getReplayed() && one.getSequence() == 0);
    for (BatchItem group : List.of(paid, refused)) {
      List<BatchItem> items = parts(group);
      assertThat(
              server.batch(
                  List.of(
                      items.get(0),
                      items.get(1),
                      atomic(items.get(0)),
                      atomic(items.get(1), items.get(0)),
                      atomic(keyed("new", deposit("c", "1")), items.get(1)))))
          .extracting(TestServer::outcome)
          .containsExactly(
              "IDEMPOTENCY_KEY_REUSED",
              "IDEMPOTENCY_KEY_REUSED",
              "IDEMPOTENCY_KEY_REUSED of item 0",
              "IDEMPOTENCY_KEY_REUSED of item 0",
              "IDEMPOTENCY_KEY_REUSED of item 1");
    }
    assertThat(server.attempt(keyed("new", deposit("c", "2")))).isEqualTo("OK");
  }

  @Test
  void whatLeavesAKeyFreeLeavesThemAllFree() {
    assertThat(server.attempt(keyed("k", atomic(deposit("c", "1"), withdraw("a", "0.001")))))
        .isEqualTo("INVALID_AMOUNT of item 1");
    assertThat(server.attempt(keyed("k", atomic(deposit("c", "1"), refund(1, "1", "1")))))
        .isEqualTo("INVALID_REQUEST of item 1");
    assertThat(
            TestServer.outcome(
                server.preview(keyed("k", atomic(deposit("c", "1"), withdraw("a", "999"))))))
        .isEqualTo("INSUFFICIENT_FUNDS of item 1");
    assertThat(
            TestServer.outcome(
                server.preview(keyed("k", atomic(deposit("c", "1"), withdraw("a", "9"))))))
        .isEqualTo("OK");

    assertThat(apply(keyed("k", atomic(deposit("c", "1"), withdraw("a", "1")))))
        .extracting(Receipt::getSequence)
        .containsExactly(2L, 3L);
  }

  @Test
  void aRefusalThatReachedOnlySomeKeysStandsAndIsCompleted() {
    BatchItem group = keyed("k", atomic(deposit("c", "1"), withdraw("a", "500")));
    server.commit =
        (store, commit) ->
            store.commit(
                new Group(
                    commit.entries(),
                    Maps.filterKeys(commit.refusals(), key -> key.text().equals("k/1"))));
    server.attempt(group);
    server.commit = Store::commit;
    server.write(deposit("a", "900"));

    assertThat(server.attempt(group)).isEqualTo("INSUFFICIENT_FUNDS of item 1");
    assertThat(server.attempt(keyed("k", deposit("c", "1")))).isEqualTo("IDEMPOTENCY_KEY_REUSED");
  }

  @Test
  void whatCannotBeAGroupIsNamed() {
    BatchItem one = deposit("a", "1");
    BatchItem wide = post(Collections.nCopies(256, leg("", "a", "1")).toArray(Leg[]::new));
    BatchItem fallbacks =
        post(
            Collections.nCopies(128, leg("a", "", "0").toBuilder().addFallbackOrigins("b").build())
                .toArray(Leg[]::new));
    server.batch(Collections.nCopies(5, wide));
    Map<BatchItem, String> causes =
        Map.of(
            atomic(), "items must have 1 to the limit of 256",
            atomic(Collections.nCopies(257, one)), "items must have 1 to the limit of 256",
            atomic(wide, wide, wide, fallbacks, one), "limit of 1024 legs",
            atomic(reverse(2), reverse(3), reverse(4), reverse(5), one), "limit of 1024 legs",
            atomic(wide, wide, reverse(7), reverse(8), one), "limit of 1024 legs",
            atomic(one, keyed("k", one)),
                "items[1]: all items of a group must have an idempotency_key, or none",
            atomic(keyed("k", one), keyed("k", one)), "items[1]: idempotency_key repeats",
            atomic(one, atomic(one)), "items[1]: a group cannot hold another",
            atomic(one, with(one, "ledger", "eu")), "items[1]: an item's ledger",
            atomic(one, with(strict(true), "api_level", 2)),
                "items[1]: api_level can be given only");

    causes.forEach(
        (group, cause) -> {
          assertThat(Json.print(server.send(group).join())).contains("INVALID_REQUEST", cause);
          assertThat(server.preview(group).getError().getMessage()).contains(cause);
        });
    assertThat(server.attempt(atomic(one, with(one, "expected_ledger_id", "other"))))
        .isEqualTo("LEDGER_ID_MISMATCH");
    assertThat(server.ledger().getSequence()).isEqualTo(6);
    assertThat(apply(atomic(reverse(2), reverse(3), reverse(4), reverse(5)))).hasSize(4);
  }

  @Test
  void itsItemsShareOneTimeSoNoPastBalanceFallsBetweenThem() {
    server.decider =
        (write, books, now) -> {
          server.clock.advance(Duration.ofSeconds(1));
          return Rules.decide(write, books, now);
        };

    assertThat(
            apply(atomic(withdraw("a", "100"), deposit("a", "100"))).stream()
                .map(Receipt::getTime)
                .distinct())
        .hasSize(1);
  }

  @Test
  void inABatchItIsOneItemWithItsOwnOutcome() {
    assertThat(
            server.batch(
                List.of(
                    atomic(transfer("a", "b", "60"), withdraw("b", "1")),
                    atomic(deposit("c", "1"), withdraw("a", "60")),
                    reverse(3),
                    atomic(reverse(4)))))
        .extracting(TestServer::outcome)
        .containsExactly("OK", "INSUFFICIENT_FUNDS of item 1", "OK", "OK");
    assertThat(server.accounts()).extracting(Account::getBalance).containsExactly("40.00", "59.00");
  }

  @Test
  void itFindsWhatOthersMadeAfterItWasPlanned() {
    Semaphore decided = new Semaphore(0);
    server.decider =
        (write, books, now) -> {
          decided.release();
          return Rules.decide(write, books, now);
        };
    disk.stall(server);
    CompletableFuture<BatchResult> unsynced = server.send(hold("a", "b", "10"));
    disk.syncing.acquireUninterruptibly();
    CompletableFuture<BatchResult> defined = server.send(define("GEM", 0));
    decided.acquireUninterruptibly(2);
    // Each first item passes only after the hold, so no point in the journal explains a refusal.
    List<CompletableFuture<BatchResult>> groups =
        Stream.of(
                atomic(onlyIf(deposit("x", "1"), "a", "max_balance", 100), capture(2, "")),
                atomic(deposit("g", "1", "GEM")))
            .map(server::send)
            .toList();
    TestServer.await(() -> server.metric("queue_depth{ledger=\"default\"}") == 4);
    IntStream.range(0, 20).forEach(i -> server.http("GET", "/readyz", ""));
    disk.free();

    assertThat(
            Stream.concat(Stream.of(unsynced, defined), groups.stream())
                .map(reply -> TestServer.outcome(reply.join())))
        .containsOnly("OK");
  }

  @Test
  void theLargestGroupIsOneCommitAndSurvivesABackup() {
    List<Integer> commits = new CopyOnWriteArrayList<>();
    server.commit =
        (store, commit) -> {
          commits.add(commit.transactionCount());
          store.commit(commit);
        };

    assertThat(apply(Histories.largestGroup("k"))).hasSize(256);
    assertThat(commits).containsExactly(256);
    assertThat(server.cli("backup", "--out", server.file("backup")).status()).isZero();
    assertThat(Cli.run("restore", server.file("backup"), "--data", server.file("restored")).out())
        .contains("257 transactions");
    server.restart();
    assertThat(apply(Histories.largestGroup("k"))).allMatch(Receipt::getReplayed);
  }
}
