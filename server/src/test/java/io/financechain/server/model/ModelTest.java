package io.financechain.server.model;

import static org.assertj.core.api.Assertions.assertThat;

import io.financechain.server.Items;
import io.financechain.server.TestServer;
import io.financechain.server.ledger.Kind;
import io.financechain.server.wire.Receipts;
import io.financechain.v1.Account;
import io.financechain.v1.AssetTotals;
import io.financechain.v1.BatchItem;
import io.financechain.v1.BatchResult;
import io.financechain.v1.GetTotalsRequest;
import io.financechain.v1.Hold;
import io.financechain.v1.ListHoldsRequest;
import io.financechain.v1.Transaction;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Random calls of every kind, with restarts, evictions and a jumping clock, must give a history
 * that {@link Model} explains. The seed is in the test's name; -Dmodel.seeds=N runs more.
 */
class ModelTest {
  private static final int PHASES = 4;

  @RegisterExtension final TestServer server = new TestServer();

  private final History history = new History(server.clock);

  private final Set<Transaction.Type> types = EnumSet.noneOf(Transaction.Type.class);

  static LongStream seeds() {
    return LongStream.rangeClosed(1, Long.getLong("model.seeds", 1));
  }

  /** The ledger has no index yet, so the next start gives it one in which many keys collide. */
  @BeforeEach
  void forceFingerprintsToCollide() {
    server.fingerprintBits = 7;
  }

  @ParameterizedTest(name = "seed {0}")
  @MethodSource("seeds")
  void oneCallerWithPreviewsAndTheBooksCheckedAfterEachStep(long seed) {
    Random random = new Random(seed);
    Workload workload = new Workload(random.nextLong(), history);
    for (int step = 0; step < 400; step++) {
      if (step == 0 || random.nextInt(80) == 0) {
        restart(random);
      }
      if (random.nextBoolean()) {
        previewAndThenWrite(workload.next());
      } else {
        step(random, workload);
      }
      checkBooks();
    }
    checkHistory();
  }

  @ParameterizedTest(name = "seed {0}")
  @MethodSource("seeds")
  void manyCallers(long seed) throws InterruptedException, ExecutionException {
    Random random = new Random(seed);
    ExecutorService callers = Executors.newCachedThreadPool();
    for (int phase = 0; phase < PHASES; phase++) {
      restart(random);
      List<Future<?>> running = new ArrayList<>();
      for (long callerSeed : random.longs(8).toArray()) {
        Random own = new Random(callerSeed);
        Workload workload = new Workload(own.nextLong(), history);
        running.add(
            callers.submit(() -> IntStream.range(0, 60).forEach(step -> step(own, workload))));
      }
      for (Future<?> caller : running) {
        caller.get();
      }
      checkBooks();
    }
    callers.shutdown();
    checkHistory();
    assertThat(types)
        .as("all but the recovery of an owner key and a seal")
        .hasSize(Kind.values().length - 2);
    assertThat(history.outcomes())
        .contains(
            "DEPOSIT",
            "WITHDRAW",
            "TRANSFER",
            "POST",
            "REVERSE",
            "PLACE_HOLD",
            "CAPTURE_HOLD",
            "RELEASE_HOLD",
            "OPEN_ACCOUNT",
            "UPDATE_ACCOUNT",
            "DEFINE_ASSET",
            "REFUND",
            "ADJUST_HOLD",
            "UPDATE_LEDGER",
            "ATOMIC",
            "CONDITION_FAILED",
            "REFUND_TOO_LARGE",
            "INSUFFICIENT_FUNDS",
            "HOLD_NOT_OPEN",
            "ALREADY_REVERSED",
            "IDEMPOTENCY_KEY_REUSED",
            "ACCOUNT_FROZEN");
  }

  /** With room for no account or a few, nearly every step evicts. */
  private void restart(Random random) {
    server.stop();
    server.accountBytes = random.nextInt(3) * 500L;
    server.segmentLegs = 1 << random.nextInt(4);
    server.briefTurnLegs = random.nextInt(4);
    server.tailBlocks = 1L + random.nextInt(100);
    server.filterBytes = random.nextBoolean() ? 0 : 1 << 20;
    server.clock.advance(Duration.ofSeconds(random.nextInt(10)));
    server.start();
  }

  private void step(Random random, Workload workload) {
    int roll = random.nextInt(100);
    if (roll < 8) {
      server.clock.advance(Duration.ofNanos(1000 * History.CLOCK_STEP_MICROS * random.nextInt(8)));
    } else if (roll < 20) {
      history.listed(history.begin(List.of()), server.accounts());
    } else if (roll < 28) {
      BatchItem item = workload.write();
      history.previewed(history.begin(List.of()), item, server.preview(item));
    } else {
      // A batch of more than 64 legs leaves the intake's thread, and so runs beside others.
      int size = roll < 80 ? 1 : roll < 98 ? 2 + random.nextInt(6) : 100;
      List<BatchItem> items = Stream.generate(workload::next).limit(size).toList();
      history.wrote(
          history.begin(items),
          items,
          size == 1 ? server.sendAll(items.stream()) : server.batch(items));
    }
  }

  /**
   * A preview is of a group, so it is compared with one; and with the call alone, if no key tells
   * those apart.
   */
  private void previewAndThenWrite(BatchItem asked) {
    BatchItem item =
        asked.hasAtomic() || History.keyOf(asked).isEmpty() ? asked : Items.atomic(asked);
    // A read waits for the holds that are due, which would otherwise take their sequences in
    // between.
    long before = server.ledger().getSequence();
    BatchResult preview = server.preview(item);
    assertThat(server.ledger().getSequence()).isEqualTo(before);
    History.Moment began = history.begin(List.of(item));
    BatchResult real = server.send(item).join();
    history.wrote(began, List.of(item), List.of(real));

    assertThat(TestServer.receipts(preview))
        .as("%s", item)
        .isEqualTo(TestServer.receipts(real).stream().map(Receipts::withoutPlace).toList());
    assertThat(preview.getError().getMessage())
        .as("%s", item)
        .endsWith(real.getError().getMessage());
    assertThat(TestServer.outcome(preview)).as("%s", item).startsWith(TestServer.outcome(real));
  }

  /** Money is conserved by asset, and `held` is the sum of the open holds. */
  private void checkBooks() {
    History.Moment began = history.begin(List.of());
    List<Account> accounts = server.accounts();
    history.listed(began, accounts);
    for (AssetTotals totals : totals()) {
      BigDecimal balances =
          sum(
              accounts.stream()
                  .filter(account -> account.getAsset().equals(totals.getAsset()))
                  .map(Account::getBalance));
      assertThat(new BigDecimal(totals.getIn()).subtract(new BigDecimal(totals.getOut())))
          .isEqualByComparingTo(balances)
          .isEqualByComparingTo(totals.getSumOfBalances());
    }
    for (Account account : accounts) {
      List<Hold> holds =
          server
              .stub()
              .listHolds(ListHoldsRequest.newBuilder().setAccountId(account.getAccountId()).build())
              .getHoldsList();
      assertThat(sum(holds.stream().map(Hold::getRemaining)))
          .isEqualByComparingTo(account.getHeld());
    }
  }

  /** The model refuses a debit past its limit, so none is in a history that it explains. */
  private void checkHistory() {
    List<Transaction> journal =
        LongStream.rangeClosed(1, server.ledger().getSequence())
            .mapToObj(server::transaction)
            .toList();
    Model last = history.check(journal);
    for (Transaction transaction : journal) {
      assertThat(transaction.getRefundedList().stream().map(BigDecimal::new).toList())
          .usingElementComparator(BigDecimal::compareTo)
          .isEqualTo(last.refunded.getOrDefault(transaction.getSequence(), List.of()));
    }
    last.captured.forEach(
        (id, sum) -> assertThat(sum).isEqualByComparingTo(server.hold(id).getCapturedAmount()));
    types.addAll(journal.stream().map(Transaction::getType).toList());
    for (AssetTotals totals : totals()) {
      assertThat(last.netInflow.getOrDefault(totals.getAsset(), BigDecimal.ZERO))
          .isEqualByComparingTo(totals.getSumOfBalances());
    }
    assertThat(last.accounts.keySet()).isNotEmpty().allMatch(id -> server.verify(id).getValid());
    server.stopAndAudit();
  }

  private List<AssetTotals> totals() {
    return server.stub().getTotals(GetTotalsRequest.getDefaultInstance()).getTotalsList();
  }

  private static BigDecimal sum(Stream<String> amounts) {
    return amounts.map(BigDecimal::new).reduce(BigDecimal.ZERO, BigDecimal::add);
  }
}
