package io.financechain.server.engine;

import static io.financechain.server.Items.adjust;
import static io.financechain.server.Items.capturePart;
import static io.financechain.server.Items.deposit;
import static io.financechain.server.Items.hold;
import static io.financechain.server.Items.keyed;
import static io.financechain.server.Items.leg;
import static io.financechain.server.Items.onlyIf;
import static io.financechain.server.Items.post;
import static io.financechain.server.Items.refund;
import static io.financechain.server.Items.reverse;
import static io.financechain.server.Items.strict;
import static io.financechain.server.Items.transfer;
import static io.financechain.server.Items.upTo;
import static io.financechain.server.Items.withdraw;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.util.concurrent.Uninterruptibles;
import com.google.protobuf.util.Timestamps;
import io.financechain.server.TestServer;
import io.financechain.server.ledger.Decision;
import io.financechain.server.ledger.Kind;
import io.financechain.server.ledger.Rules;
import io.financechain.v1.BatchItem;
import io.financechain.v1.BatchResult;
import io.financechain.v1.Hold;
import io.financechain.v1.Leg;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Calls that race for one account, hold or transaction. Each race is run many times at once. */
class PaymentRacesTest {
  private static final int RACES = 40;

  @RegisterExtension final TestServer server = new TestServer();
  private final Random random = new Random(1);

  @BeforeEach
  void runEveryTurnOnThePool() {
    server.briefTurnLegs = 0;
    server.restart();
  }

  @AfterEach
  void audit() {
    server.stopAndAudit();
  }

  /** Sends the items at once and in a random order, and returns their results in the given one. */
  private List<BatchResult> race(BatchItem... items) {
    List<Integer> order = new ArrayList<>(IntStream.range(0, items.length).boxed().toList());
    Collections.shuffle(order, random);
    Map<Integer, CompletableFuture<BatchResult>> replies = new TreeMap<>();
    order.forEach(i -> replies.put(i, server.send(items[i])));
    return replies.values().stream().map(CompletableFuture::join).toList();
  }

  private static List<String> outcomes(List<BatchResult> results) {
    return results.stream().map(TestServer::outcome).toList();
  }

  @Test
  void twoSweepsTakeTheMoneyOnceAndEachRetryGetsItsFirstAmount() {
    for (int i = 0; i < RACES; i++) {
      String id = "a" + i;
      server.write(deposit(id, "70"));
      BatchItem[] sweeps = {
        keyed("w" + i, upTo(withdraw(id, ""))), keyed("t" + i, upTo(transfer(id, "bank", "")))
      };
      List<Leg> moved =
          race(sweeps).stream().map(result -> result.getReceipt().getLegs(0)).toList();
      server.write(deposit(id, "5"));

      assertThat(moved).extracting(Leg::getAmount).containsExactlyInAnyOrder("70.00", "0.00");
      assertThat(race(sweeps).stream().map(result -> result.getReceipt().getLegs(0)))
          .isEqualTo(moved);
      assertThat(server.balance(id)).isEqualTo("5.00");
    }
  }

  @Test
  void refundsAndAReversalGiveBackTheOrderAndNoMore() {
    server.write(deposit("shop", "1000"));
    Set<String> seen = new HashSet<>();
    for (int i = 0; i < RACES; i++) {
      String buyer = "buyer" + i;
      server.write(deposit(buyer, "50"));
      long order = server.write(transfer(buyer, "shop", "50")).getSequence();
      List<String> outcomes =
          outcomes(
              race(refund(order, "20"), refund(order, "20"), refund(order, "20"), reverse(order)));
      long refunds = outcomes.subList(0, 3).stream().filter("OK"::equals).count();

      assertThat(server.balance(buyer)).isEqualTo("50.00");
      assertThat(server.transaction(order).getRefundedList())
          .isEqualTo(refunds == 0 ? List.of() : List.of(20 * refunds + ".00"));
      seen.addAll(outcomes);
    }
    assertThat(seen).containsExactlyInAnyOrder("OK", "ALREADY_REVERSED", "REFUND_TOO_LARGE");
  }

  @Test
  void capturesAnAdjustmentAndTheExpiryPayNoMoreThanWasHeld() {
    Set<String> seen = new HashSet<>();
    for (int i = 0; i < RACES; i++) {
      String guest = "guest" + i;
      server.write(deposit(guest, "100"));
      long id = server.write(hold(guest, "hotel", "50", 10)).getSequence();
      AtomicInteger untilExpiry = new AtomicInteger(random.nextInt(6));
      server.decider =
          (write, books, now) -> {
            Decision decision = Rules.decide(write, books, now);
            server.clock.advance(Duration.ofSeconds(untilExpiry.getAndDecrement() == 0 ? 10 : 0));
            return decision;
          };
      List<BatchResult> results =
          race(
              capturePart(id, "30"),
              capturePart(id, "30"),
              capturePart(id, "30"),
              adjust(id, "35", 0));
      server.clock.advance(Duration.ofSeconds(10));
      List<Long> captures =
          results.subList(0, 3).stream()
              .filter(BatchResult::hasReceipt)
              .map(result -> result.getReceipt().getSequence())
              .toList();
      long adjusted = results.get(3).getReceipt().getSequence();
      Hold hold = server.hold(id);

      assertThat(captures.stream().filter(sequence -> sequence < adjusted)).hasSizeLessThan(2);
      assertThat(captures.stream().filter(sequence -> sequence > adjusted)).hasSizeLessThan(2);
      assertThat(captures)
          .allMatch(
              sequence ->
                  Timestamps.compare(server.transaction(sequence).getTime(), hold.getExpiresAt())
                      < 0);
      assertThat(hold)
          .extracting(Hold::getStatus, Hold::getCapturedAmount, Hold::getRemaining)
          .containsExactly(Hold.Status.EXPIRED, 30 * captures.size() + ".00", "0.00");
      assertThat(server.account(guest).getAvailable())
          .isEqualTo(100 - 30 * captures.size() + ".00");
      seen.addAll(outcomes(results));
    }
    assertThat(seen).containsExactlyInAnyOrder("OK", "INVALID_AMOUNT", "HOLD_NOT_OPEN");
  }

  @Test
  void ofTwoWritesOnOneHeightOneWins() {
    server.write(deposit("a", "1000"));
    for (int height = 1; height <= RACES; height++) {
      assertThat(
              outcomes(
                  race(
                      onlyIf(withdraw("a", "1"), "a", "height", height),
                      onlyIf(transfer("a", "b", "2"), "a", "height", height))))
          .containsExactlyInAnyOrder("OK", "CONDITION_FAILED");
    }
  }

  @Test
  void aConditionOnAnAccountInNoLegHoldsWhereItsWriteIsSequenced() {
    for (int i = 0; i < RACES; i++) {
      List<BatchResult> results =
          race(
              onlyIf(deposit("x" + i, "1"), "y" + i, "height", 0),
              onlyIf(deposit("y" + i, "1"), "x" + i, "height", 0));

      assertThat(outcomes(results)).containsExactlyInAnyOrder("OK", "CONDITION_FAILED");
    }
  }

  @Test
  void aWriteThatWasDecidedBeforeTheLedgerBecameStrictIsDecidedAgain() {
    Semaphore decided = new Semaphore(0);
    CountDownLatch isStrict = new CountDownLatch(1);
    server.briefTurnLegs = 1;
    server.restart();
    server.decider =
        (write, books, now) -> {
          Decision decision = Rules.decide(write, books, now);
          if (write.request().kind() == Kind.POST) {
            decided.release();
            Uninterruptibles.awaitUninterruptibly(isStrict);
          }
          return decision;
        };
    Leg external = leg("", "typo", "1").toBuilder().setExternal(true).build();
    CompletableFuture<BatchResult> slow = server.send(post(external, external));
    decided.acquireUninterruptibly();
    server.write(strict(true));
    isStrict.countDown();

    assertThat(TestServer.outcome(slow.join())).isEqualTo("ACCOUNT_NOT_FOUND");
  }
}
