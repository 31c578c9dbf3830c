package io.financechain.server.query;

import static io.financechain.server.Items.capturePart;
import static io.financechain.server.Items.closeBefore;
import static io.financechain.server.Items.dated;
import static io.financechain.server.Items.deposit;
import static io.financechain.server.Items.hold;
import static io.financechain.server.Items.keyed;
import static io.financechain.server.Items.open;
import static io.financechain.server.Items.refund;
import static io.financechain.server.Items.reverse;
import static io.financechain.server.Items.signed;
import static io.financechain.server.Items.with;
import static io.financechain.server.Items.withdraw;
import static io.financechain.v1.Transaction.Type.PLACE_HOLD;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.util.concurrent.Uninterruptibles;
import io.financechain.client.InvalidRequestException;
import io.financechain.client.LedgerClient;
import io.financechain.client.Receipt;
import io.financechain.client.Transaction;
import io.financechain.client.TransactionQuery;
import io.financechain.client.TrialBalanceQuery;
import io.financechain.client.TrialBalanceRow;
import io.financechain.client.Write;
import io.financechain.format.SigningKey;
import io.financechain.format.VerificationException;
import io.financechain.server.Fixtures;
import io.financechain.server.Items;
import io.financechain.server.TestServer;
import io.financechain.server.files.Disk;
import io.financechain.server.json.Json;
import io.financechain.server.ledger.Decision;
import io.financechain.server.ledger.Rules;
import io.financechain.v1.BatchItem;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Effective dates, closed periods, and the requests of searches and reports. */
class BooksTest {
  private static final String JANUARY = "2029-01-15T00:00:00Z";
  private static final String FEBRUARY = "2029-02-01T00:00:00Z";

  @RegisterExtension final TestServer server = new TestServer();

  private List<String> outcomes(BatchItem... items) {
    return server.batch(List.of(items)).stream().map(TestServer::outcome).toList();
  }

  @Test
  void aDateIsNeitherInTheFutureNorBeforeItsOriginalsAndFundsAreThoseOfNow() {
    BatchItem early = keyed("k", dated(deposit("a", "1"), "2030-01-01T00:00:00.000001Z"));

    assertThat(
            outcomes(
                dated(deposit("a", "10"), FEBRUARY),
                dated(withdraw("a", "4"), JANUARY),
                dated(refund(1, "1"), JANUARY),
                dated(reverse(1), JANUARY),
                dated(refund(1, "1"), FEBRUARY),
                dated(deposit("a", "1"), "1970-01-01T00:00:00Z"),
                dated(deposit("a", "0"), "2030-01-01T00:00:00.000000999Z"),
                early,
                keyed("k", deposit("a", "1"))))
        .containsExactly(
            "OK",
            "OK",
            "INVALID_REQUEST",
            "INVALID_REQUEST",
            "OK",
            "INVALID_REQUEST",
            "OK",
            "INVALID_REQUEST",
            "OK");
    assertThat(server.http("GET", "/v1/accounts/a/balance?effective_at=" + JANUARY, ""))
        .isEqualTo(
            "200 {\"balance\":\"-4.00\",\"held\":\"\",\"available\":\"\",\"asset\":\"USD\"}");
    assertThat(
            server.http(
                "POST",
                "/v1/holds",
                "{\"origin\":\"a\",\"destination\":\"b\",\"amount\":1,\"effective_at\":\""
                    + JANUARY
                    + "\"}"))
        .startsWith("400");
  }

  @Test
  void aClosedPeriodRefusesForGoodButReplaysWhatItHas() {
    BatchItem booked = keyed("booked", dated(deposit("a", "10"), JANUARY));
    BatchItem late = keyed("late", dated(withdraw("a", "99"), "2029-01-31T23:59:59.999999999Z"));

    assertThat(
            outcomes(
                booked,
                closeBefore(FEBRUARY),
                late,
                booked,
                keyed("booked", dated(deposit("a", "10"), FEBRUARY)),
                keyed("late", withdraw("a", "1")),
                dated(refund(1, "1"), FEBRUARY),
                reverse(1),
                closeBefore(JANUARY),
                closeBefore("2030-01-01T00:00:00Z"),
                deposit("a", "1")))
        .containsExactly(
            "OK",
            "OK",
            "PERIOD_CLOSED",
            "OK",
            "IDEMPOTENCY_KEY_REUSED",
            "IDEMPOTENCY_KEY_REUSED",
            "OK",
            "OK",
            "INVALID_REQUEST",
            "OK",
            "OK");
    server.restart();
    assertThat(Json.print(server.send(late).join()))
        .contains("PERIOD_CLOSED", "replayed", FEBRUARY);
  }

  @Test
  void aWriteThatWasDecidedBeforeACloseIsNotBookedAfterIt() throws InterruptedException {
    CountDownLatch decided = new CountDownLatch(1);
    CountDownLatch closed = new CountDownLatch(1);
    server.briefTurnLegs = 0;
    server.restart();
    server.decider =
        (write, books, now) -> {
          Decision decision = Rules.decide(write, books, now);
          if (write.isDated()) {
            decided.countDown();
            Uninterruptibles.awaitUninterruptibly(closed);
          }
          return decision;
        };
    var backdated = server.send(dated(deposit("a", "1"), JANUARY));
    decided.await();
    server.write(closeBefore(FEBRUARY));
    closed.countDown();

    assertThat(TestServer.outcome(backdated.join())).isEqualTo("PERIOD_CLOSED");
  }

  @Test
  void anOwnerSignsTheDate() throws VerificationException {
    SigningKey owner = SigningKey.generate();
    server.write(with(open("a", "", "9"), "owner_key", owner.publicKey()));
    BatchItem undated =
        signed(keyed("k", withdraw("a", "1")), server.ledger().getLedgerId(), "a", owner);
    assertThat(outcomes(dated(undated, JANUARY))).containsExactly("SIGNATURE_INVALID");

    Instant date = Instant.parse("2029-01-15T00:00:00.000001999Z");
    try (LedgerClient ledger =
        server.clientBuilder().verifierKey(server.ledger().getVerifierKey()).build()) {
      Receipt receipt =
          ledger.submit(Write.withdraw("a", BigDecimal.ONE).effectiveAt(date).signedBy("a", owner));
      ledger.verify(receipt);
      assertThat(ledger.transaction(receipt.sequence()).effectiveAt())
          .isEqualTo(date.minusNanos(999));
    }
    assertThatThrownBy(() -> Write.releaseHold(1).effectiveAt(date))
        .isInstanceOf(InvalidRequestException.class);
    server.stopAndAudit();
  }

  @Test
  void aHoldsStoryHasTheRefundsOfItsCaptures() {
    server.batch(
        List.of(
            deposit("a", "9"),
            hold("a", "b", "5"),
            capturePart(2, "2"),
            deposit("a", "1"),
            refund(3, "1"),
            reverse(3),
            refund(4, "1"),
            Items.release(2)));

    try (LedgerClient ledger = server.clientBuilder().build()) {
      Map.of(2, List.of(2L, 3L, 5L, 6L, 8L), 3, List.of(3L, 5L, 6L), 99, List.<Long>of())
          .forEach(
              (root, story) ->
                  assertThat(
                          ledger
                              .findTransactions(TransactionQuery.all().relatedTo(root))
                              .map(Transaction::sequence))
                      .isEqualTo(story));
    }
  }

  @Test
  void aPairIsFoundInEitherNotationWhateverItsCharacters() {
    server.write(with(deposit("a", "1"), "metadata", Map.of("a.b[0]", "x=y &ü", "none", "")));
    server.write(with(deposit("a", "1"), "metadata", Map.of("a.b[0]x", "=y &ü")));

    for (String query :
        List.of(
            "metadata.a.b%5B0%5D=x%3Dy+%26%C3%BC",
            "metadata%5Ba.b%5B0%5D%5D=x=y%20%26%C3%BC", "metadata.none=")) {
      assertThat(server.http("GET", "/v1/journal?" + query, ""))
          .contains("\"sequence\":\"1\"")
          .doesNotContain("\"sequence\":\"2\"");
    }
  }

  @Test
  void badRequestsAreRefusedWithTheirCause() {
    server.batch(List.of(deposit("a", "1"), deposit("b", "1")));
    String token =
        new JsonObject(server.http("GET", "/v1/journal?page_size=1", "").substring(4))
            .getString("next_page_token");
    String backwards = "start_time=" + FEBRUARY + "&end_time=" + JANUARY;
    Map.ofEntries(
            Map.entry("journal?account_id=", "account_id is required"),
            Map.entry("journal?account_id=a&account_prefix=a", "not both"),
            Map.entry("journal?type=PAYMENT", "type must be one of DEPOSIT"),
            Map.entry("journal?min_amount=-1", "min_amount must not be negative"),
            Map.entry("journal?max_amount=1,5", "max_amount must be a decimal"),
            Map.entry("journal?min_amount=2&max_amount=1", "max_amount is less than min_amount"),
            Map.entry("journal?related_to=0", "related_to must be 1 or more"),
            Map.entry("journal?" + backwards, "end_time is before start_time"),
            Map.entry("journal?metadata=42", "metadata.KEY=VALUE"),
            Map.entry("journal?metadata.=42", "metadata has an empty key"),
            Map.entry("journal?metadata.a=1&metadata%5Ba%5D=2", "twice"),
            Map.entry("journal?newest_first=true&page_token=" + token, "page_token did not come"),
            Map.entry("accounts?asset=usd", "asset must be 1 to 32 capital letters"),
            Map.entry("accounts?status=OPEN", "status must be one of ACTIVE"),
            Map.entry("totals?metadata.a=1", "unknown field"),
            Map.entry("trial-balance?depth=-1", "depth must be 0 or more"),
            Map.entry("trial-balance?" + backwards, "end_time is before start_time"),
            Map.entry("trial-balance?page_token=" + token, "page_token did not come"),
            Map.entry("accounts/a/balance?effective_at=2029-01-15", "effective_at must be a time"))
        .forEach(
            (path, cause) ->
                assertThat(server.http("GET", "/v1/" + path, ""))
                    .startsWith("400")
                    .contains(cause));
  }

  @Test
  void aTokenNeedsTheScopeAndTheAccount() throws IOException {
    server.write(deposit("a", "1"));
    server.askForTokens(
        TestServer.caller("blind", "write"), TestServer.caller("shop", "read", "shop:"));

    for (String path : List.of("journal", "trial-balance")) {
      assertThat(server.as("blind").http("GET", "/v1/" + path, "")).startsWith("403");
      assertThat(server.as("shop").http("GET", "/v1/" + path, "")).contains(":[]");
    }
    for (String id : List.of("a", "nobody")) {
      assertThat(server.http("GET", "/v1/journal?account_id=" + id, "")).startsWith("403");
    }
  }

  @Test
  void aMigratedLedgerIsSearchedAtOnceAndTakesDatesOnceItIsRaised() throws IOException {
    server.stop();
    Disk.deleteTree(server.data());
    Fixtures.copy(Fixtures.FORMAT_1.resolve("data"), server.data());
    server.start();

    try (LedgerClient ledger = server.clientBuilder().build()) {
      List<Transaction> all = ledger.findTransactions(TransactionQuery.all()).toList();
      Transaction noted =
          all.stream().filter(one -> !one.metadata().isEmpty()).findAny().orElseThrow();
      Map.Entry<String, String> pair = noted.metadata().entrySet().iterator().next();
      assertThat(
              ledger.findTransactions(
                  TransactionQuery.all().metadata(pair.getKey(), pair.getValue())))
          .contains(noted);
      assertThat(ledger.findTransactions(TransactionQuery.all().type(PLACE_HOLD)))
          .isNotEmpty()
          .isEqualTo(all.stream().filter(one -> one.type() == PLACE_HOLD).toList());
      assertThat(
              ledger
                  .trialBalance(TrialBalanceQuery.all().prefix("long"))
                  .map(TrialBalanceRow::closing))
          .containsExactly(ledger.balance("long").balance());
      assertThat(Json.print(server.send(dated(deposit("long", "1"), JANUARY)).join()))
          .contains("effective_at needs api_level 2");
    }
  }
}
