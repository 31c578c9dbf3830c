package io.financechain.server.query;

import static io.financechain.server.Items.deposit;
import static io.financechain.server.Items.transfer;
import static io.financechain.server.Items.with;
import static io.financechain.server.Items.withdraw;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import com.google.common.collect.Iterators;
import com.google.common.collect.Lists;
import com.google.protobuf.util.Timestamps;
import io.financechain.client.AccountQuery;
import io.financechain.client.LedgerClient;
import io.financechain.client.Transaction;
import io.financechain.client.TransactionQuery;
import io.financechain.client.TrialBalancePage;
import io.financechain.client.TrialBalanceQuery;
import io.financechain.client.TrialBalanceRow;
import io.financechain.server.TestServer;
import io.financechain.server.api.limits.Capacity;
import io.financechain.v1.BatchItem;
import io.financechain.v1.ListAccountsRequest;
import io.financechain.v1.ListAccountsResponse;
import io.financechain.v1.ListTransactionsRequest;
import io.financechain.v1.ListTransactionsResponse;
import java.io.IOException;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.function.LongPredicate;
import java.util.function.LongUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Ledgers that are long enough for every level of the indexes, and for pages that end early. */
class LargeBooksTest {
  private static final Instant YEAR = Instant.parse("2029-01-01T00:00:00Z");

  @RegisterExtension final TestServer server = new TestServer();

  private void writeAll(int count, IntFunction<BatchItem> item) {
    Iterators.partition(IntStream.range(0, count).mapToObj(item).iterator(), 7000)
        .forEachRemaining(
            batch -> {
              assertThat(server.batch(batch)).allMatch(result -> result.hasReceipt());
              server.clock.advance(Duration.ofSeconds(1));
            });
  }

  /** Transaction N deposits N cents. Most are dated back, to a day that follows from N. */
  @Test
  void aLongChainIsSearchedAndSummedOnBothTimeAxes() throws IOException {
    int count = 75_000;
    LongUnaryOperator dayOf = n -> n % 7 == 0 ? 9999 : n * n % 365;
    Instant start = server.clock.instant();
    server.tailBlocks = 40_000;
    server.askForTokens(
        TestServer.caller("root", "read deposit"), TestServer.caller("shop", "read", "shop:"));
    server.as("root");
    writeAll(
        count,
        i -> {
          long n = i + 1L;
          BatchItem item =
              with(
                  deposit("a", BigDecimal.valueOf(n, 2).toPlainString()),
                  "metadata",
                  Map.of("rare", "" + n % 9001, "half", "" + n % 2));
          return n % 7 == 0
              ? item
              : with(
                  item,
                  "effective_at",
                  Timestamps.fromSeconds(day(dayOf.applyAsLong(n)).getEpochSecond()));
        });
    Random random = new Random(1);

    for (int round = 0; round < 2; round++) {
      try (LedgerClient ledger = server.as("root").clientBuilder().build()) {
        for (int i = 0; i < 30; i++) {
          int day = random.nextInt(365);
          int batches = 1 + random.nextInt(11);
          long cents =
              LongStream.rangeClosed(1, Math.min(count, 7000L * batches))
                  .filter(n -> dayOf.applyAsLong(n) <= day)
                  .sum();
          assertThat(ledger.bookedBalance("a", day(day), start.plusSeconds(batches - 1)).balance())
              .isEqualTo(BigDecimal.valueOf(cents, 2));
        }
        // Up to the fourth batch, and the later ones that were dated back.
        assertThat(ledger.bookedBalance("a", start.plusSeconds(3)).balance())
            .isEqualTo(
                BigDecimal.valueOf(
                    LongStream.rangeClosed(1, count).filter(n -> n <= 28_000 || n % 7 != 0).sum(),
                    2));
        TransactionQuery rare = TransactionQuery.all().metadata("rare", "4096");
        assertFinds(ledger, rare, count, n -> n % 9001 == 4096);
        assertFinds(
            ledger, rare.metadata("half", "1").account("a"), count, n -> n % 18_002 == 13_097);
        assertFinds(
            ledger,
            rare.byEffectiveDate().from(day(100)).before(day(300)),
            count,
            n -> n % 9001 == 4096 && dayOf.applyAsLong(n) >= 100 && dayOf.applyAsLong(n) < 300);
      }
      server.restart();
    }
    assertThat(pagesOf("shop", "half", "1"))
        .as("the pages of a token that sees none of many matches")
        .isEqualTo(pagesOf("shop", "half", "neither"))
        .containsExactly("0 rows, then " + (1 + JournalSearch.WINDOW), "0 rows");
    server.stopAndAudit();
  }

  private static Instant day(long number) {
    return YEAR.plus(Duration.ofDays(number));
  }

  private static void assertFinds(
      LedgerClient ledger, TransactionQuery query, int count, LongPredicate matches) {
    List<Long> expected = LongStream.rangeClosed(1, count).filter(matches).boxed().toList();
    assertThat(ledger.findTransactions(query).map(Transaction::sequence))
        .isNotEmpty()
        .isEqualTo(expected);
    assertThat(ledger.findTransactions(query.newestFirst()).map(Transaction::sequence))
        .isEqualTo(Lists.reverse(expected));
  }

  /** Returns all that the pages of a search tell. A token has its position after a checksum. */
  private List<String> pagesOf(String token, String key, String value) {
    ListTransactionsRequest.Builder request =
        ListTransactionsRequest.newBuilder().putMetadata(key, value);
    List<String> pages = new ArrayList<>();
    do {
      ListTransactionsResponse page = server.as(token).stub().listTransactions(request.build());
      byte[] next = Base64.getUrlDecoder().decode(page.getNextPageToken());
      pages.add(
          page.getTransactionsCount()
              + " rows"
              + (next.length == 0 ? "" : ", then " + new String(next, 8, next.length - 8, UTF_8)));
      request.setPageToken(page.getNextPageToken());
    } while (!request.getPageToken().isEmpty());
    return pages;
  }

  @Test
  void aSearchThatHasReadMuchGivesAnEmptyPageAndGoesOn() {
    server.writeMegabytes(26);
    long last = server.write(deposit("a", "77")).getSequence();

    ListTransactionsRequest.Builder request =
        ListTransactionsRequest.newBuilder().setMinAmount("2");
    ListTransactionsResponse first = server.stub().listTransactions(request.build());
    assertThat(first.getTransactionsList()).isEmpty();
    assertThat(
            server
                .stub()
                .listTransactions(request.setPageToken(first.getNextPageToken()).build())
                .getTransactionsList())
        .containsExactly(server.transaction(last));
  }

  @Test
  void soDoASearchOfManyAccountsAndATrialBalance() {
    int count = AccountSearch.MOST_LOOKED_AT + 10;
    server.capacity = new Capacity(100, 100, 100, 1 << 26, 40_000, Duration.ofMinutes(1));
    server.restart();
    writeAll(count, i -> deposit("u:" + i, "1"));
    server.write(deposit("z", "5", "JPY"));

    ListAccountsResponse first =
        server.stub().listAccounts(ListAccountsRequest.newBuilder().setAsset("JPY").build());
    assertThat(first.getAccountsList()).isEmpty();
    try (LedgerClient ledger = server.clientBuilder().build()) {
      assertThat(ledger.findAccounts(AccountQuery.all().asset("JPY")).map(one -> one.id()))
          .containsExactly("z");

      TrialBalancePage page = ledger.trialBalanceAsync(TrialBalanceQuery.all().depth(1)).join();
      assertThat(page.rows()).isEmpty();
      assertThat(page.percentDone()).isBetween(1, 99);
      server.write(deposit("u:0", "1000"));
      server.restartOnItsPort();
      while (page.percentDone() < 100) {
        page = page.next();
      }
      assertThat(page.sequence()).isEqualTo(count + 1);
      assertThat(page.rows().stream().map(row -> row.group() + row.closing()))
          .containsExactly("u" + count + ".00", "z5", "-5", "-" + count + ".00");
    }
  }

  @Test
  void sumsHaveNoBoundThoughBalancesDo() {
    String most = "1701411834604692317316873037158841057.27";
    BatchItem backdated = with(deposit("a", most), "effective_at", Timestamps.fromSeconds(1));
    for (int i = 0; i < 3; i++) {
      server.batch(List.of(backdated, transfer("a", "b", most), withdraw("b", most)));
    }
    writeAll(1200, i -> deposit("c", "999999999999999.99"));

    BigDecimal thrice = new BigDecimal(most).multiply(BigDecimal.valueOf(3));
    try (LedgerClient ledger = server.clientBuilder().build()) {
      assertThat(ledger.bookedBalance("a", Instant.ofEpochSecond(1)).balance()).isEqualTo(thrice);
      assertThat(ledger.trialBalance(TrialBalanceQuery.all().from(YEAR)).limit(3))
          .extracting(TrialBalanceRow::opening, TrialBalanceRow::closing)
          .containsExactly(
              tuple(thrice, new BigDecimal("0.00")),
              tuple(new BigDecimal("0.00"), new BigDecimal("0.00")),
              tuple(new BigDecimal("0.00"), new BigDecimal("1199999999999999988.00")));
    }
  }
}
