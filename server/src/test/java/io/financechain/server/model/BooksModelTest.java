package io.financechain.server.model;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.Timestamp;
import com.google.protobuf.util.Durations;
import com.google.protobuf.util.Timestamps;
import io.financechain.server.TestServer;
import io.financechain.server.api.limits.Capacity;
import io.financechain.v1.Account;
import io.financechain.v1.AccountStatus;
import io.financechain.v1.BatchItem;
import io.financechain.v1.GetBalanceRequest;
import io.financechain.v1.GetTrialBalanceRequest;
import io.financechain.v1.GetTrialBalanceResponse;
import io.financechain.v1.ListAccountsRequest;
import io.financechain.v1.ListAccountsResponse;
import io.financechain.v1.ListTransactionsRequest;
import io.financechain.v1.ListTransactionsResponse;
import io.financechain.v1.Transaction;
import io.financechain.v1.TrialBalanceRow;
import java.io.IOException;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Random searches and reports, under each kind of token and with writes between their pages, must
 * give what a {@link PlainScan} does. -Dmodel.seeds=N runs more seeds.
 */
class BooksModelTest {
  private static final Map<String, List<String>> TOKENS =
      Map.of("root", List.of(""), "shop", List.of("shop:"), "mixed", List.of("user:1:", "shop:0:"));

  @RegisterExtension final TestServer server = new TestServer();

  private final History history = new History(server.clock);
  private final List<Transaction> journal = new ArrayList<>();
  private final Map<Timestamp, List<TrialBalanceRow>> closed = new HashMap<>();
  private final Set<String> filtersThatFound = new HashSet<>();
  private Random random;
  private Workload workload;
  private String token;

  @ParameterizedTest(name = "seed {0}")
  @MethodSource("io.financechain.server.model.ModelTest#seeds")
  void everyAnswerIsThatOfAPlainScan(long seed) throws IOException {
    random = new Random(seed);
    workload = new Workload(random.nextLong(), history);
    server.fingerprintBits = seed % 2 == 1 ? 3 : Long.SIZE;
    server.askForTokens(
        TestServer.caller("root", "read write deposit admin"),
        TestServer.caller("shop", "read", "shop:"),
        TestServer.caller("mixed", "read", "user:1:", "shop:0:"));
    write(40);
    for (int step = 0; step < 150; step++) {
      if (random.nextInt(25) == 0) {
        restart();
      }
      server.clock.advance(Duration.ofMillis(500L * random.nextInt(3)));
      write(4);
      token = pick("root", "root", "shop", "mixed");
      for (int i = 0; i < 4; i++) {
        checkSearch();
      }
      checkAccounts();
      checkBalance();
      if (step % 3 == 0) {
        checkTrialBalance();
        checkClosedPeriods(false);
      }
    }
    checkClosedPeriods(true);
    history.check(journal());
    assertThat(closed).hasSizeGreaterThan(1);
    assertThat(history.outcomes()).contains("PERIOD_CLOSED", "REFUND", "CAPTURE_HOLD");
    assertThat(filtersThatFound)
        .hasSize(ListTransactionsRequest.getDescriptor().getFields().size() - 1);
    server.stopAndAudit();
  }

  /** With little memory, a trial balance has to go through the journal several times. */
  private void restart() {
    server.stop();
    server.tailBlocks = 1L + random.nextInt(300);
    server.capacity =
        new Capacity(100, 100, 100, 1 << 24, pick(800, 1 << 20), Duration.ofMinutes(1));
    server.start();
  }

  private void write(int count) {
    List<BatchItem> items = Stream.generate(workload::next).limit(count).toList();
    history.wrote(history.begin(items), items, server.as("root").batch(items));
  }

  private void perhapsWrite() {
    if (random.nextInt(8) == 0) {
      write(1);
    }
  }

  private List<Transaction> journal() {
    long latest = server.as("root").ledger().getSequence();
    while (journal.size() < latest) {
      journal.add(server.transaction(journal.size() + 1L));
    }
    return List.copyOf(journal);
  }

  private PlainScan scan() {
    return new PlainScan(journal(), TOKENS.get(token));
  }

  /**
   * A rising search ends with the journal of its last page, and a falling one has that of its
   * first.
   */
  private void checkSearch() {
    ListTransactionsRequest.Builder request = search();
    PlainScan atFirst = scan();
    List<Long> found = new ArrayList<>();
    while (true) {
      request.setPageSize(1 + random.nextInt(60));
      ListTransactionsResponse page = server.as(token).stub().listTransactions(request.build());
      page.getTransactionsList().forEach(one -> found.add(one.getSequence()));
      if (page.getTransactionsCount() > 0) {
        Transaction shown = page.getTransactions(random.nextInt(page.getTransactionsCount()));
        assertThat(shown).isEqualTo(server.transaction(shown.getSequence()));
        request.getAllFields().keySet().forEach(field -> filtersThatFound.add(field.getName()));
      }
      if (page.getNextPageToken().isEmpty()) {
        break;
      }
      request.setPageToken(page.getNextPageToken());
      perhapsWrite();
    }
    assertThat(found)
        .as("%s by %s", request, token)
        .isEqualTo((request.getNewestFirst() ? atFirst : scan()).search(request.build()));
  }

  private ListTransactionsRequest.Builder search() {
    ListTransactionsRequest.Builder request =
        ListTransactionsRequest.newBuilder()
            .setNewestFirst(random.nextBoolean())
            .setEffective(random.nextBoolean());
    Transaction example = recent();
    List<Timestamp> times = twoTimes();
    for (int filters = random.nextInt(4); filters > 0; filters--) {
      switch (random.nextInt(9)) {
        case 0 -> request.clearAccountPrefix().setAccountId(coveredAccount());
        case 1 -> request.clearAccountId().setAccountPrefix(prefix());
        case 2 -> request.setType(example.getType());
        case 3 -> request.setStartTime(times.get(0));
        case 4 -> request.setEndTime(times.get(1));
        case 5 -> request.setMinAmount(pick("0", "0.25", "2", "3.000"));
        case 6 -> request.setMaxAmount(pick("3", "4.99", "8"));
        case 7 -> request.putAllMetadata(workload.pairs());
        default ->
            request.setRelatedTo(
                pick(
                    example.getSequence(),
                    example.getHold().getHoldId(),
                    example.getRefund().getSequence()));
      }
    }
    return request.getRelatedTo() == 0 ? request.clearRelatedTo() : request;
  }

  private void checkAccounts() {
    ListAccountsRequest.Builder request =
        ListAccountsRequest.newBuilder()
            .setPrefix(pick("", "", prefix()))
            .setAsset(pick("", "", "USD", "JPY"))
            .setStatus(AccountStatus.forNumber(pick(0, 0, 1, 2, 3)))
            .putAllMetadata(random.nextBoolean() ? workload.pairs() : Map.of())
            .setPageSize(1 + random.nextInt(5));
    List<Account> found = new ArrayList<>();
    do {
      ListAccountsResponse page = server.as(token).stub().listAccounts(request.build());
      found.addAll(page.getAccountsList());
      request.setPageToken(page.getNextPageToken());
    } while (!request.getPageToken().isEmpty());
    assertThat(found)
        .as("%s by %s", request, token)
        .isEqualTo(scan().search(server.as("root").accounts(), request.build()));
  }

  private void checkBalance() {
    for (Account account : server.as(token).accounts()) {
      GetBalanceRequest.Builder request =
          GetBalanceRequest.newBuilder()
              .setAccountId(account.getAccountId())
              .setEffectiveAt(time());
      if (random.nextBoolean()) {
        request.setAt(time());
      }
      if (random.nextInt(4) == 0) {
        BigDecimal booked = scan().booked(request.build());
        assertThat(server.as(token).stub().getBalance(request.build()).getBalance())
            .as("%s", request)
            .isEqualTo(
                booked.setScale(new BigDecimal(account.getBalance()).scale()).toPlainString());
      }
    }
  }

  private void checkTrialBalance() {
    GetTrialBalanceRequest.Builder request =
        GetTrialBalanceRequest.newBuilder()
            .setPrefix(pick("", prefix()))
            .setDepth(random.nextInt(5));
    List<Timestamp> times = twoTimes();
    if (random.nextBoolean()) {
      request.setStartTime(times.get(0));
    }
    if (random.nextBoolean()) {
      request.setEndTime(times.get(1));
    }
    if (random.nextInt(3) == 0) {
      request.setAt(time());
    }
    List<TrialBalanceRow> expected = scan().trialBalance(request.build());
    assertThat(trialBalance(request, token)).as("%s by %s", request, token).isEqualTo(expected);
  }

  private List<TrialBalanceRow> trialBalance(GetTrialBalanceRequest.Builder request, String as) {
    long known =
        journal().stream()
            .filter(
                one -> !request.hasAt() || Timestamps.compare(one.getTime(), request.getAt()) <= 0)
            .count();
    List<TrialBalanceRow> rows = new ArrayList<>();
    do {
      request.setPageSize(1 + random.nextInt(20));
      GetTrialBalanceResponse page = server.as(as).stub().getTrialBalance(request.build());
      assertThat(page.getSequence()).isEqualTo(known);
      rows.addAll(page.getRowsList());
      request.setPageToken(page.getNextPageToken());
      perhapsWrite();
    } while (!request.getPageToken().isEmpty());
    return rows;
  }

  /** Notes what is booked before the latest close, and perhaps compares what all closes had. */
  private void checkClosedPeriods(boolean all) {
    Timestamp latest = server.as("root").ledger().getClosedBefore();
    Function<Timestamp, List<TrialBalanceRow>> before =
        end -> trialBalance(GetTrialBalanceRequest.newBuilder().setEndTime(end), "root");
    if (latest.getSeconds() != 0) {
      closed.computeIfAbsent(latest, before);
    }
    if (all) {
      closed.forEach((end, rows) -> assertThat(before.apply(end)).isEqualTo(rows));
    }
  }

  private Transaction recent() {
    List<Transaction> all = journal();
    return all.get(Math.max(0, all.size() - 1 - random.nextInt(60)));
  }

  /** Returns a time at which something happened or was booked, or one that is just beside that. */
  private Timestamp time() {
    Transaction one = recent();
    return Timestamps.add(
        pick(one.getTime(), PlainScan.date(one)),
        Durations.fromNanos(pick(0, 0, -1, 1, -1000, 1000)));
  }

  private List<Timestamp> twoTimes() {
    return Stream.of(time(), time()).sorted(Timestamps.comparator()).toList();
  }

  private String coveredAccount() {
    return Stream.generate(workload::account).filter(scan()::covers).findFirst().orElseThrow();
  }

  private String prefix() {
    String id = workload.account();
    return id.substring(0, pick(1, 5, 7, id.length()));
  }

  @SafeVarargs
  private <T> T pick(T... choices) {
    return choices[random.nextInt(choices.length)];
  }
}
