package io.financechain.server;

import static io.financechain.server.Items.deposit;
import static io.financechain.server.Items.hold;
import static io.financechain.server.Items.keyed;
import static io.financechain.server.Items.leg;
import static io.financechain.server.Items.open;
import static io.financechain.server.Items.post;
import static io.financechain.server.Items.reverse;
import static io.financechain.server.Items.transfer;
import static io.financechain.server.Items.with;
import static io.financechain.server.Items.withdraw;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import com.google.protobuf.util.Timestamps;
import io.financechain.server.json.Json;
import io.financechain.v1.Account;
import io.financechain.v1.BatchItem;
import io.financechain.v1.BatchResult;
import io.financechain.v1.Block;
import io.financechain.v1.Hold;
import io.financechain.v1.ListAccountsRequest;
import io.financechain.v1.ListAccountsResponse;
import io.financechain.v1.Receipt;
import io.financechain.v1.VerifyChainResponse;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Faults that other ledgers' users have met. */
class CasesTest {
  @RegisterExtension final TestServer server = new TestServer();

  private static Stream<BatchItem> times(int count, IntFunction<BatchItem> item) {
    return IntStream.range(0, count).mapToObj(item);
  }

  private static Map<String, Long> tally(List<BatchResult> results) {
    return results.stream()
        .collect(Collectors.groupingBy(TestServer::outcome, Collectors.counting()));
  }

  @Test
  void concurrentWithdrawalsNeverOverdraw() {
    server.write(deposit("a", "100"));
    assertThat(tally(server.sendAll(times(20, i -> withdraw("a", "10")))))
        .isEqualTo(Map.of("OK", 10L, "INSUFFICIENT_FUNDS", 10L));
    assertThat(server.balance("a")).isEqualTo("0.00");
  }

  @Test
  void concurrentFirstDepositsShareOneGenesis() {
    assertThat(tally(server.sendAll(times(100, i -> deposit("new", "1")))))
        .isEqualTo(Map.of("OK", 100L));
    assertThat(server.balance("new")).isEqualTo("100.00");
    List<Block> chain = server.blocks("new");
    assertThat(chain).hasSize(101);
    for (int height = 1; height <= 100; height++) {
      assertThat(chain.get(height).getPreviousHash()).isEqualTo(chain.get(height - 1).getHash());
    }
  }

  @Test
  void oppositeTransfersNeitherDeadlockNorLoseMoney() {
    server.batch(List.of(deposit("a", "1000"), deposit("b", "2000")));
    assertThat(
            tally(
                server.sendAll(
                    times(
                        2000,
                        i -> i % 2 == 0 ? transfer("a", "b", "1") : transfer("b", "a", "1")))))
        .isEqualTo(Map.of("OK", 2000L));
    assertThat(server.accounts())
        .extracting(Account::getBalance)
        .containsExactly("1000.00", "2000.00");
  }

  @Test
  void contentionIsNeverLackOfFunds() {
    server.batch(times(100, i -> deposit("payer" + i, "1")).toList());
    assertThat(tally(server.sendAll(times(100, i -> transfer("payer" + i, "shop", "1")))))
        .isEqualTo(Map.of("OK", 100L));
    assertThat(server.balance("shop")).isEqualTo("100.00");
  }

  @Test
  void oneKeyAppliesOnceAcrossTwinsAndRestarts() {
    List<Receipt> twins =
        server.sendAll(times(50, i -> keyed("k", deposit("a", "10")))).stream()
            .map(BatchResult::getReceipt)
            .toList();
    server.restart();
    Receipt again = server.write(keyed("k", deposit("a", "10.00")));

    assertThat(again.getReplayed()).isTrue();
    assertThat(twins).filteredOn(Receipt::getReplayed).hasSize(49).containsOnly(again);
    assertThat(twins).containsOnlyOnce(again.toBuilder().setReplayed(false).build());
    assertThat(server.attempt(keyed("k", deposit("a", "11")))).isEqualTo("IDEMPOTENCY_KEY_REUSED");
    assertThat(server.balance("a")).isEqualTo("10.00");
  }

  @Test
  void aRefusalUnderAKeyStandsAfterFundingAndRestart() {
    server.write(deposit("a", "1"));
    BatchResult first = server.send(keyed("k", withdraw("a", "5"))).join();
    server.write(deposit("a", "10"));
    server.restart();
    BatchResult again = server.send(keyed("k", withdraw("a", "5"))).join();

    assertThat(TestServer.outcome(again)).isEqualTo("INSUFFICIENT_FUNDS");
    assertThat(again.getError().getMessage()).isEqualTo(first.getError().getMessage());
    assertThat(Json.print(again)).contains("\"replayed\":\"true\"");
    assertThat(Json.print(first)).doesNotContain("replayed");
    assertThat(server.attempt(keyed("k", withdraw("a", "1")))).isEqualTo("IDEMPOTENCY_KEY_REUSED");
    assertThat(server.attempt(keyed("new", withdraw("a", "5")))).isEqualTo("OK");
  }

  @Test
  void aMalformedRequestKeepsItsKeyFree() {
    assertThat(server.attempt(keyed("k", deposit("a", "-1")))).isEqualTo("INVALID_AMOUNT");
    assertThat(server.attempt(keyed("k", deposit("a", "0.001")))).isEqualTo("INVALID_AMOUNT");
    assertThat(server.write(keyed("k", deposit("a", "1"))).getReplayed()).isFalse();
  }

  @Test
  void aTwinOfAnAmountThatWasTooFineCannotSucceedLater() {
    assertThat(server.attempt(keyed("k", deposit("a", "0.001")))).isEqualTo("INVALID_AMOUNT");
    server.write(open("a", "KWD", ""));
    assertThat(server.attempt(keyed("k", deposit("a", "0.001")))).isEqualTo("INVALID_AMOUNT");
    assertThat(server.attempt(keyed("new", deposit("a", "0.001")))).isEqualTo("OK");
  }

  @Test
  void aBatchWithOneKeyTwiceAppliesItOnce() {
    List<BatchResult> results =
        server.batch(List.of(keyed("k", deposit("a", "10")), keyed("k", deposit("a", "10"))));
    assertThat(results)
        .extracting(r -> r.getReceipt().getSequence(), r -> r.getReceipt().getReplayed())
        .containsExactly(tuple(1L, false), tuple(1L, true));
    assertThat(server.balance("a")).isEqualTo("10.00");
  }

  @Test
  void anUnfundedLegUndoesTheOthersAndOpensNothing() {
    server.write(deposit("a", "10"));
    List<Account> before = server.accounts();
    assertThat(server.attempt(post(leg("a", "b", "1"), leg("a", "c", "100"))))
        .isEqualTo("INSUFFICIENT_FUNDS");
    assertThat(server.attempt(post(leg("a", "c", "100"), leg("a", "b", "1"))))
        .isEqualTo("INSUFFICIENT_FUNDS");
    assertThat(server.accounts()).isEqualTo(before);
  }

  @Test
  void everyDigitIsKept() {
    server.batch(
        List.of(deposit("a", "0.1"), deposit("a", "0.2"), deposit("big", "4611686018427387905")));
    server.restart();
    assertThat(server.accounts())
        .extracting(Account::getBalance)
        .containsExactly("0.30", "4611686018427387905.00");
  }

  @Test
  void aTransferNeverCrossesAssets() {
    server.batch(List.of(deposit("dollars", "10"), deposit("yen", "10", "JPY")));
    assertThat(server.attempt(transfer("dollars", "yen", "1"))).isEqualTo("ASSET_MISMATCH");
  }

  @Test
  void holdsCannotPromiseMoreThanTheBalance() {
    server.write(deposit("a", "5000"));
    assertThat(tally(server.sendAll(times(6, i -> hold("a", "b", "1000")))))
        .isEqualTo(Map.of("OK", 5L, "INSUFFICIENT_FUNDS", 1L));
  }

  @Test
  void aReadAfterAHoldsTimeSeesItReleased() {
    server.batch(List.of(deposit("a", "10"), hold("a", "b", "10", 1)));
    server.clock.advance(Duration.ofSeconds(1));
    assertThat(server.account("a").getAvailable()).isEqualTo("10.00");
    assertThat(server.hold(2).getStatus()).isEqualTo(Hold.Status.EXPIRED);
  }

  @Test
  void oneOfTwoReversalsAtOnceSucceeds() {
    server.batch(List.of(deposit("a", "100"), deposit("a", "10")));
    assertThat(tally(server.sendAll(times(2, i -> reverse(2)))))
        .isEqualTo(Map.of("OK", 1L, "ALREADY_REVERSED", 1L));
    assertThat(server.transaction(2).getReversedBy()).isEqualTo(3);
    assertThat(server.transaction(3).getReverses()).isEqualTo(2);
  }

  @Test
  void pagesGiveEachMatchOnceWhileWritesGoOn() {
    server.batch(times(10, i -> deposit((i % 2 == 0 ? "match:" : "other:") + i, "1")).toList());
    List<String> seen = new ArrayList<>();
    ListAccountsRequest.Builder request =
        ListAccountsRequest.newBuilder().setPrefix("match:").setPageSize(2);
    do {
      ListAccountsResponse page = server.stub().listAccounts(request.build());
      page.getAccountsList().forEach(account -> seen.add(account.getAccountId()));
      request.setPageToken(page.getNextPageToken());
      server.batch(
          List.of(
              deposit("match:0", "1"),
              deposit("match:8", "1"),
              deposit("earlier" + seen.size(), "1")));
    } while (!request.getPageToken().isEmpty());
    assertThat(seen).containsExactly("match:0", "match:2", "match:4", "match:6", "match:8");
  }

  @Test
  void awkwardMetadataVerifiesAfterRestartAndExport() {
    Map<String, String> metadata = new LinkedHashMap<>();
    List.of("z", "\uff5e", "😀", "a<b")
        .forEach(key -> metadata.put(key, "<\\u003d \"quoted\" 'é' = 😀\n\u2028"));
    server.write(keyed("k", with(deposit("a", "1"), "metadata", metadata)));
    server.restart();

    assertThat(server.verify("a").getValid()).isTrue();
    assertThat(server.transaction(1).getMetadataMap()).isEqualTo(metadata);
    assertThat(
            server
                .write(keyed("k", with(deposit("a", "1"), "metadata", new TreeMap<>(metadata))))
                .getReplayed())
        .isTrue();
    Cli.run("export", "--server", server.grpcAddress(), "--out", server.file("export"));
    assertThat(
            Cli.run("verify", server.file("export"), "--key", server.ledger().getVerifierKey())
                .out())
        .startsWith("Verified");
  }

  @Test
  void oddClocksKeepOrderAndChains() {
    server.clock.advance(Duration.ofNanos(1_234_567));
    server.write(deposit("a", "1"));
    server.write(deposit("a", "1"));
    server.clock.advance(Duration.ofDays(-400));
    server.write(deposit("a", "1"));
    server.restart();
    server.write(deposit("a", "1"));

    assertThat(server.blocks("a"))
        .extracting(block -> Timestamps.toString(block.getTime()))
        .containsOnly("2030-01-01T00:00:00.001234Z");
    assertThat(server.blocks("a"))
        .extracting(Block::getSequence)
        .containsExactly(0L, 1L, 2L, 3L, 4L);
    assertThat(server.verify("a").getValid()).isTrue();
  }

  @Test
  void verifyingUnderWritesRaisesNoFalseAlarm() {
    server.write(deposit("a", "100000"));
    CompletableFuture<?> writes =
        CompletableFuture.supplyAsync(
            () -> server.sendAll(times(3000, i -> transfer("a", "b", "1"))));
    do {
      assertThat(server.verify("a").getValid()).isTrue();
    } while (!writes.isDone());
    assertThat(server.verify("a"))
        .isEqualTo(VerifyChainResponse.newBuilder().setValid(true).setHeight(3001).build());
  }
}
