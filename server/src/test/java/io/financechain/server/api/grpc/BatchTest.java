package io.financechain.server.api.grpc;

import static io.financechain.server.Items.capture;
import static io.financechain.server.Items.define;
import static io.financechain.server.Items.deposit;
import static io.financechain.server.Items.hold;
import static io.financechain.server.Items.keyed;
import static io.financechain.server.Items.leg;
import static io.financechain.server.Items.open;
import static io.financechain.server.Items.post;
import static io.financechain.server.Items.release;
import static io.financechain.server.Items.reverse;
import static io.financechain.server.Items.transfer;
import static io.financechain.server.Items.with;
import static io.financechain.server.Items.withdraw;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Lists;
import io.financechain.server.Items;
import io.financechain.server.TestServer;
import io.financechain.v1.BatchItem;
import io.financechain.v1.BatchResult;
import io.financechain.v1.Leg;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BatchTest {
  @RegisterExtension final TestServer server = new TestServer();

  @ParameterizedTest(name = "in segments of {0}")
  @ValueSource(ints = {1, 2, 3, 1024})
  void itemsActAsIfSentOneAfterAnother(int segmentLegs) {
    server.segmentLegs = segmentLegs;
    server.briefTurnLegs = 0;
    server.restart();
    List<BatchResult> results =
        server.batch(
            List.of(
                deposit("a", "1", "GEM"),
                define("GEM", 1),
                deposit("a", "10", "GEM"),
                capture(3, ""),
                hold("a", "b", "4"),
                BatchItem.getDefaultInstance(),
                withdraw("a", "7"),
                capture(3, "2.5"),
                release(3),
                deposit("", "1"),
                reverse(4),
                reverse(4),
                with(withdraw("a", "1"), "ledger", "other"),
                with(withdraw("a", "1"), "expected_ledger_id", "other"),
                with(withdraw("a", "10"), "ledger", "default")));
    assertThat(results)
        .extracting(
            result ->
                result.hasReceipt()
                    ? "" + result.getReceipt().getSequence()
                    : TestServer.outcome(result))
        .containsExactly(
            "ASSET_NOT_FOUND",
            "1",
            "2",
            "HOLD_NOT_FOUND",
            "3",
            "INVALID_REQUEST",
            "INSUFFICIENT_FUNDS",
            "4",
            "HOLD_NOT_OPEN",
            "INVALID_REQUEST",
            "5",
            "ALREADY_REVERSED",
            "INVALID_REQUEST",
            "LEDGER_ID_MISMATCH",
            "6");
    assertThat(server.batch(List.of())).isEmpty();
  }

  @Test
  void batchesThatShareKeysInOppositeOrdersBothFinish() {
    List<BatchItem> items =
        IntStream.range(0, 300).mapToObj(i -> keyed("k" + i, deposit("a" + i % 7, "1"))).toList();
    CompletableFuture<List<BatchResult>> backwards =
        CompletableFuture.supplyAsync(() -> server.batch(Lists.reverse(items)));
    assertThat(server.batch(items)).allMatch(BatchResult::hasReceipt);
    assertThat(backwards.join()).allMatch(BatchResult::hasReceipt);
    assertThat(server.ledger().getSequence()).isEqualTo(300);
  }

  @Test
  void aFullBatchWithTheLongestIdsAndBalancesFitsItsReplyAsReceiptsAndAsErrors() {
    String from = "é".repeat(64);
    String to = "ü".repeat(64);
    String huge = "1" + "0".repeat(36);
    server.batch(
        List.of(open(from, "", huge), withdraw(from, "1" + "0".repeat(35)), deposit(to, huge)));
    assertThat(server.batch(Collections.nCopies(8192, transfer(from, to, "1"))))
        .hasSize(8192)
        .allMatch(BatchResult::hasReceipt);
    assertThat(server.batch(Collections.nCopies(8192, keyed("k", transfer(from, to, huge)))))
        .hasSize(8192)
        .extracting(result -> result.getError().getMessage())
        .allMatch(message -> message.matches("account \"é+.* may spend [0-9.]+"))
        .anyMatch(message -> message.contains("..."));
  }

  @Test
  void aBatchPastALimitIsRefusedBeforeItRuns() {
    BatchItem wide =
        post(
            IntStream.range(0, 256)
                .mapToObj(i -> leg("", "x".repeat(120) + i, "1"))
                .toArray(Leg[]::new));
    server.batch(Collections.nCopies(32, wide));
    server.batch(Collections.nCopies(32, wide));
    server.batch(Collections.nCopies(32, wide));
    server.batch(Collections.nCopies(200, deposit("a", "1")));

    assertThat(TestServer.refusal(() -> server.batch(Collections.nCopies(8193, release(1)))))
        .contains("8192 items");
    assertThat(TestServer.refusal(() -> server.batch(Collections.nCopies(33, wide))))
        .contains("8192 legs");
    assertThat(
            TestServer.refusal(
                () ->
                    server.batch(LongStream.rangeClosed(1, 96).mapToObj(Items::reverse).toList())))
        .contains("4 MiB");
    assertThat(server.ledger().getSequence()).isEqualTo(296);
    assertThat(server.batch(LongStream.rangeClosed(97, 296).mapToObj(Items::reverse).toList()))
        .allMatch(BatchResult::hasReceipt);
  }

  @Test
  void aBatchOfLargeReplaysIsAnsweredWhole() {
    server.write(keyed("k", post(Collections.nCopies(256, leg("", "a", "1")).toArray(Leg[]::new))));
    assertThat(server.batch(Collections.nCopies(200, keyed("k", deposit("a", "1")))))
        .hasSize(200)
        .extracting(TestServer::outcome)
        .containsOnly("IDEMPOTENCY_KEY_REUSED");
  }

  @Test
  void segmentsThatShareNoAccountKeepTheOrderOfTheirBatch() {
    server.segmentLegs = 2;
    server.briefTurnLegs = 0;
    server.restart();

    assertThat(server.batch(IntStream.range(0, 2000).mapToObj(i -> deposit("a" + i, "1")).toList()))
        .extracting(result -> result.getReceipt().getSequence())
        .isEqualTo(LongStream.rangeClosed(1, 2000).boxed().toList());
  }
}
