package io.financechain.server.access;

import static io.financechain.server.Items.capture;
import static io.financechain.server.Items.deposit;
import static io.financechain.server.Items.hold;
import static io.financechain.server.Items.keyed;
import static io.financechain.server.Items.leg;
import static io.financechain.server.Items.open;
import static io.financechain.server.Items.post;
import static io.financechain.server.Items.release;
import static io.financechain.server.Items.reverse;
import static io.financechain.server.Items.status;
import static io.financechain.server.Items.transfer;
import static io.financechain.server.Items.update;
import static io.financechain.server.Items.withdraw;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.Message;
import io.financechain.client.LedgerClient;
import io.financechain.client.Range;
import io.financechain.format.SigningKey;
import io.financechain.format.VerificationException;
import io.financechain.server.TestServer;
import io.financechain.server.json.Json;
import io.financechain.v1.Account;
import io.financechain.v1.AccountHead;
import io.financechain.v1.AccountStatus;
import io.financechain.v1.BatchItem;
import io.financechain.v1.Leg;
import io.financechain.v1.ListAccountsRequest;
import io.financechain.v1.ListAccountsResponse;
import io.financechain.v1.Transaction;
import io.financechain.v1.WatchRequest;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** What a token that is limited to some accounts can do and learn. */
class PrefixesTest {
  private static final String DENIED = "PERMISSION_DENIED";
  private static final String ALL = "read write deposit admin metrics";

  @RegisterExtension final TestServer server = new TestServer();

  @BeforeEach
  void askForTokens() throws IOException {
    server.batch(
        List.of(
            deposit("shop:till", "100"), deposit("user:rich", "987000"), deposit("shopping", "1")));
    server.askForTokens(
        TestServer.caller("root", ALL),
        TestServer.caller("shop", "read write", "shop:"),
        TestServer.caller("boss", ALL, "shop:"),
        TestServer.caller("user", "read write", "user:"),
        TestServer.caller("both", "read", "user:", "shop:", "shop:t"),
        new Caller("apart", Set.of(Scope.READ, Scope.WRITE), List.of("user:"), "users"));
    server.as("shop");
  }

  private List<String> outcomes(BatchItem... items) {
    return server.batch(List.of(items)).stream().map(TestServer::outcome).toList();
  }

  @Test
  void itDebitsOnlyItsOwnAndPaysAnyThatExists() {
    assertThat(
            outcomes(
                transfer("shop:till", "user:rich", "1"),
                transfer("shop:till", "shop:new", "1"),
                transfer("shop:till", "user:new", "1"),
                hold("shop:till", "user:new", "1"),
                transfer("user:rich", "shop:till", "1"),
                transfer("user:nobody", "shop:till", "1"),
                withdraw("shopping", "1"),
                hold("user:rich", "shop:till", "1"),
                post(leg("shop:till", "user:rich", "1"), leg("user:rich", "shop:till", "1")),
                open("user:new", "", ""),
                update("user:rich", "owner_key", SigningKey.generate().publicKey())))
        .containsExactly(
            "OK",
            "OK",
            "ACCOUNT_NOT_FOUND",
            "ACCOUNT_NOT_FOUND",
            DENIED,
            DENIED,
            DENIED,
            DENIED,
            DENIED,
            DENIED,
            DENIED);
    assertThat(server.as("root").balance("user:rich")).isEqualTo("987001.00");
  }

  @Test
  void aHoldIsItsPayeesToEnd() {
    long first = server.as("user").write(hold("user:rich", "shop:till", "5")).getSequence();
    long second = server.write(hold("user:rich", "shop:till", "5")).getSequence();

    assertThat(outcomes(capture(first, ""), release(second))).containsOnly(DENIED);
    server.as("shop");
    assertThat(outcomes(capture(first, "3"), release(second))).containsOnly("OK");
    assertThat(server.balance("shop:till")).isEqualTo("103.00");
  }

  @Test
  void aReversalIsJudgedByTheLegsThatItMakes() {
    long paid = server.write(transfer("shop:till", "user:rich", "5")).getSequence();
    long taken = server.write(withdraw("shop:till", "5")).getSequence();

    assertThat(outcomes(reverse(paid), reverse(taken), reverse(2))).containsOnly(DENIED);
    assertThat(server.as("user").attempt(reverse(paid))).isEqualTo("OK");
    assertThat(server.as("boss").attempt(reverse(taken))).isEqualTo("OK");
  }

  @Test
  void anItemIsJudgedByASubjectThatItsOwnBatchMakes() {
    assertThat(
            outcomes(
                transfer("shop:till", "user:rich", "5"),
                reverse(4),
                hold("shop:till", "user:rich", "5"),
                release(5)))
        .containsExactly("OK", DENIED, "OK", DENIED);
  }

  @Test
  void theLimitOfAReplyTellsNothingOfAnUnseenTransaction() {
    Leg[] legs =
        IntStream.range(0, 256).mapToObj(i -> leg("", "other:" + i, "1")).toArray(Leg[]::new);
    long wide = server.as("root").write(post(legs)).getSequence();

    assertThat(server.as("shop").batch(Collections.nCopies(200, reverse(wide))))
        .extracting(TestServer::outcome)
        .containsOnly(DENIED);
  }

  @Test
  void anothersKeyReplaysNothing() {
    List<BatchItem> items =
        List.of(
            keyed("paid", transfer("user:rich", "shop:till", "5")),
            keyed("refused", withdraw("user:rich", "999999")),
            keyed("reversed", reverse(2)));
    server.as("root").batch(items);

    assertThat(server.as("shop").batch(items)).extracting(TestServer::outcome).containsOnly(DENIED);
    assertThat(server.http("GET", "/v1/transactions?idempotency_key=refused", ""))
        .startsWith("404")
        .doesNotContain("FUNDS");
  }

  @Test
  void aDepositToAnotherCannotBeGuessedNorItsWithdrawalReversed() {
    server.as("root").write(keyed("theirs", deposit("user:rich", "500")));
    long taken = server.write(withdraw("user:rich", "1")).getSequence();
    server.as("boss").write(keyed("own", deposit("user:rich", "1")));

    assertThat(
            outcomes(
                keyed("theirs", deposit("user:rich", "499")),
                keyed("theirs", deposit("user:rich", "500")),
                keyed("own", deposit("user:rich", "1")),
                reverse(taken)))
        .containsExactly("IDEMPOTENCY_KEY_REUSED", "IDEMPOTENCY_KEY_REUSED", "OK", DENIED);
  }

  @Test
  void namespacesKeepKeysApart() {
    BatchItem item = keyed("k", withdraw("user:rich", "1"));
    long sequence = server.as("user").write(item).getSequence();

    assertThat(server.as("apart").write(item).getSequence()).isEqualTo(sequence + 1);
    assertThat(server.write(item).getReplayed()).isTrue();
    assertThat(server.http("GET", "/v1/transactions?idempotency_key=k", ""))
        .contains("\"actor\":\"apart\"", "\"key_namespace\":\"users\"");
  }

  @Test
  void itReadsOnlyItsOwn() {
    long hold = server.as("user").write(hold("user:rich", "shopping", "1")).getSequence();
    server.as("boss");

    assertThat(
            List.of(
                "/balance?account_id=user:rich",
                "/balance?account_id=user:nobody",
                "/v1/accounts/user:rich",
                "/v1/accounts/user:rich/balance?at=2031-01-01T00:00:00Z",
                "/v1/accounts/user:rich/blocks",
                "/v1/accounts/user:rich/holds",
                "/v1/accounts/shopping/holds?incoming=true",
                "/v1/accounts/user:rich/verify",
                "/v1/watch?account_id=user:rich",
                "/v1/transactions/2",
                "/v1/proofs/inclusion?sequence=2",
                "/v1/holds/" + hold,
                "/v1/totals",
                "/metrics",
                "/v1/backup"))
        .allSatisfy(path -> assertThat(server.http("GET", path, "")).as(path).startsWith("403"));
    assertThat(server.cli("export", "--out", server.file("export")).err()).contains("not limited");
    assertThat(server.accounts()).extracting(Account::getAccountId).containsExactly("shop:till");
  }

  @Test
  void aListOverSeveralPrefixesHasEachAccountOnce() {
    server
        .as("root")
        .batch(
            Stream.of("shop:a", "shop:u", "user:a", "tom", "zed")
                .map(id -> deposit(id, "1"))
                .toList());
    List<String> listed = new ArrayList<>();
    ListAccountsRequest.Builder request = ListAccountsRequest.newBuilder().setPageSize(1);
    do {
      ListAccountsResponse page = server.as("both").stub().listAccounts(request.build());
      page.getAccountsList().forEach(account -> listed.add(account.getAccountId()));
      request.setPageToken(page.getNextPageToken());
    } while (!request.getPageToken().isEmpty());

    assertThat(listed).containsExactly("shop:a", "shop:till", "shop:u", "user:a", "user:rich");
  }

  @Test
  void noAnswerTellsOfAnothersBalanceOrSalt() throws VerificationException {
    server.as("root").write(transfer("user:rich", "shop:till", "1"));
    server.write(post(leg("shop:till", "user:fresh", "1"), leg("user:rich", "user:fresh", "1")));
    long hold = server.write(hold("user:rich", "shop:till", "1")).getSequence();
    List<String> secrets =
        new ArrayList<>(List.of("\"9869", "\"9870", ":9869", ":9870", " 9869", " 9870"));
    for (String id : List.of("user:rich", "user:fresh")) {
      secrets.add(
          Base64.getEncoder().encodeToString(server.blocks(id).get(0).getSalt().toByteArray()));
    }
    String shown = server.http("GET", "/v1/accounts/shop:till/blocks", "");
    assertThat(shown).contains(secrets.get(0), secrets.get(7));

    server.as("boss");
    BatchItem pay = keyed("k", transfer("shop:till", "user:rich", "1"));
    List<Message> messages =
        new ArrayList<>(
            server.batch(
                List.of(
                    pay,
                    pay,
                    capture(hold, ""),
                    reverse(4),
                    deposit("user:rich", "1"),
                    status("user:rich", AccountStatus.CLOSED))));
    messages.add(server.write(pay));
    messages.addAll(server.blocks("shop:till"));
    messages.add(server.hold(hold));
    for (String account : List.of("", "shop:till")) {
      Iterator<Transaction> watch =
          server.stub().watch(WatchRequest.newBuilder().setAccountId(account).build());
      Stream.generate(watch::next).limit(account.isEmpty() ? 7 : 6).forEach(messages::add);
    }
    List<String> answers = new ArrayList<>(messages.stream().map(Json::print).toList());
    LongStream.rangeClosed(1, 10)
        .forEach(sequence -> answers.add(server.http("GET", "/v1/transactions/" + sequence, "")));
    answers.add(
        server.http(
            "POST", "/event", "type=transfer&origin=shop:till&destination=user:rich&amount=1"));
    answers.add(server.cli("statement", "shop:till", "--json").out());

    assertThat(answers)
        .allSatisfy(answer -> assertThat(answer).isNotEmpty().doesNotContain(secrets));
    assertThat(server.write(pay).getAccounts(1))
        .isEqualTo(AccountHead.newBuilder().setAccountId("user:rich").build());
    try (LedgerClient client = server.clientBuilder().build()) {
      client.verify(client.transfer("shop:till", "user:rich", BigDecimal.ONE));
      assertThat(client.verifyStatement("shop:till", Range.all()).blocks()).hasSize(9);
    }
  }

  @Test
  void anOverflowCannotBeUsedToSoundOutABalance() {
    String nearlyAll =
        BigDecimal.valueOf(2)
            .pow(127)
            .movePointLeft(2)
            .subtract(new BigDecimal("500000"))
            .toPlainString();

    assertThat(server.as("boss").attempt(deposit("user:rich", nearlyAll))).isEqualTo(DENIED);
    assertThat(server.attempt(deposit("shopping", nearlyAll))).isEqualTo(DENIED);
    assertThat(server.as("root").attempt(deposit("user:rich", nearlyAll)))
        .isEqualTo("BALANCE_OVERFLOW");
  }
}
