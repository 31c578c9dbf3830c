package io.financechain.server.sdk;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import com.google.common.collect.Lists;
import io.financechain.client.Account;
import io.financechain.client.AccountOptions;
import io.financechain.client.AlreadyExistsException;
import io.financechain.client.Block;
import io.financechain.client.Hold;
import io.financechain.client.InsufficientFundsException;
import io.financechain.client.InvalidRequestException;
import io.financechain.client.KeyReusedException;
import io.financechain.client.LedgerClient;
import io.financechain.client.Leg;
import io.financechain.client.NotAllowedException;
import io.financechain.client.NotFoundException;
import io.financechain.client.Outcome;
import io.financechain.client.Page;
import io.financechain.client.Range;
import io.financechain.client.Receipt;
import io.financechain.client.RefusedException;
import io.financechain.client.Totals;
import io.financechain.client.Transaction;
import io.financechain.client.Write;
import io.financechain.format.SigningKey;
import io.financechain.format.VerificationException;
import io.financechain.format.VerifierKey;
import io.financechain.server.Fixtures;
import io.financechain.server.TestServer;
import io.financechain.server.access.Caller;
import io.financechain.server.access.Scope;
import io.financechain.server.files.Disk;
import io.financechain.v1.AccountStatus;
import io.financechain.v1.Checkpoint;
import io.financechain.v1.ErrorReason;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Each call of the SDK against a server that is well. */
class ClientTest {
  private static final BigDecimal ONE = BigDecimal.ONE;
  private static final BigDecimal TEN = BigDecimal.TEN;

  @RegisterExtension final TestServer server = new TestServer();

  private LedgerClient ledger;

  @BeforeEach
  void connect() {
    ledger = server.clientBuilder().build();
    ledger.deposit("a", new BigDecimal("1E+2"));
  }

  @AfterEach
  void close() {
    ledger.close();
  }

  @Test
  void writesAndReadsUseJavasOwnTypes() {
    Instant start = server.clock.instant();
    server.clock.advance(Duration.ofSeconds(1));
    Receipt paid =
        ledger.submit(
            Write.transfer("a", "b", new BigDecimal("12.5")).metadata(Map.of("order", "1")));
    long posted =
        ledger.post(List.of(Leg.withdraw("a", ONE), Leg.deposit("yen", TEN).in("JPY"))).sequence();
    long reversal = ledger.reverse(posted).sequence();
    long hold = ledger.placeHold("a", "b", TEN, Duration.ofMinutes(1)).sequence();
    ledger.releaseHold(ledger.submit(Write.placeHold("a", "b", ONE)).sequence());

    assertThat(paid.balances())
        .containsExactly(
            Map.entry("a", new BigDecimal("87.50")), Map.entry("b", new BigDecimal("12.50")));
    assertThat(UUID.fromString(paid.idempotencyKey()).version()).isEqualTo(7);
    assertThat(ledger.transactionByKey(paid.idempotencyKey()))
        .extracting(Transaction::sequence, Transaction::time, Transaction::metadata)
        .containsExactly(2L, start.plusSeconds(1), Map.of("order", "1"));
    assertThat(ledger.transaction(posted).reversedBy()).hasValue(reversal);
    assertThat(ledger.balance("a").available()).isEqualTo("77.50");
    assertThat(ledger.balance("a", start).balance()).isEqualTo("100.00");
    assertThat(ledger.holds("a").toList())
        .isEqualTo(ledger.incomingHolds("b").toList())
        .extracting(Hold::expiresAt)
        .containsExactly(Optional.of(start.plusSeconds(61)));
    ledger.captureHold(hold, ONE);
    assertThat(ledger.hold(hold).capturedAmount()).isEqualTo("1.00");
    assertThat(ledger.withdraw("b", ONE).balance("b")).isEqualTo("12.50");
    assertThat(
            ledger
                .blocks("b", Range.all().newestFirst())
                .map(Block::change)
                .map(BigDecimal::toString))
        .containsExactly("-1.00", "1.00", "12.50", "0.00");
    assertThat(ledger.totals().map(Totals::sumOfBalances).map(BigDecimal::toString))
        .containsExactly("0", "99.00");
    assertThat(ledger.verifyChain("a").getValid()).isTrue();
  }

  @Test
  void accountsAreOpenedAndChangedByWhatTheOptionsName() {
    ledger.defineAsset("GEM", 1);
    ledger.openAccount(
        "g", AccountOptions.none().asset("GEM").overdraftLimit(TEN).metadata(Map.of("k", "v")));
    ledger.updateAccount(
        "g", AccountOptions.none().status(AccountStatus.FROZEN).metadata(Map.of()));

    assertThat(ledger.account("g"))
        .extracting(Account::asset, Account::overdraftLimit, Account::status, Account::metadata)
        .containsExactly("GEM", new BigDecimal("10.0"), AccountStatus.FROZEN, Map.of());
  }

  @Test
  void refusalsAreTypedByReason() throws IOException {
    Write tooMuch = Write.withdraw("a", new BigDecimal(101)).key("k");

    assertThat(catchThrowableOfType(InsufficientFundsException.class, () -> ledger.submit(tooMuch)))
        .extracting(RefusedException::accountId, RefusedException::replayed)
        .containsExactly(Optional.of("a"), false);
    assertThat(
            catchThrowableOfType(InsufficientFundsException.class, () -> ledger.submit(tooMuch))
                .replayed())
        .isTrue();
    assertThatThrownBy(() -> ledger.submit(Write.deposit("a", ONE).key("k")))
        .isInstanceOf(KeyReusedException.class);
    assertThatThrownBy(() -> ledger.balance("nobody")).isInstanceOf(NotFoundException.class);
    assertThatThrownBy(() -> ledger.openAccount("a", AccountOptions.none()))
        .isInstanceOf(AlreadyExistsException.class);
    assertThat(
            List.<Runnable>of(
                () -> ledger.deposit("a", new BigDecimal("0.001")),
                () -> ledger.deposit("a", new BigDecimal("1E+999999999")),
                () -> ledger.deposit("\ud800", ONE),
                () -> ledger.deposit("a".repeat(5 << 20), ONE),
                () -> Leg.transfer("", "a", ONE)))
        .allSatisfy(
            call -> assertThatThrownBy(call::run).isInstanceOf(InvalidRequestException.class));
    assertThat(
            catchThrowableOfType(RefusedException.class, () -> ledger.transfer("a", "a", ONE))
                .reason())
        .isEqualTo(ErrorReason.SAME_ACCOUNT);
    assertThatThrownBy(ledger.withdrawAsync("nobody", ONE)::join)
        .hasCauseInstanceOf(NotFoundException.class);

    server.askForTokens(TestServer.caller("reader", "read"));
    try (LedgerClient reader = server.as("reader").clientBuilder().build()) {
      assertThat(reader.balance("a").balance()).isEqualTo("100.00");
      assertThatThrownBy(() -> reader.deposit("a", ONE)).isInstanceOf(NotAllowedException.class);
    }
  }

  @Test
  void aBatchKeepsItsOrderAndEachOutcome() {
    List<Outcome> outcomes =
        ledger.batch(
            List.of(
                Write.transfer("a", "b", TEN), Write.withdraw("c", ONE), Write.withdraw("b", TEN)));

    assertThat(outcomes.get(1).failure()).containsInstanceOf(NotFoundException.class);
    assertThat(outcomes.get(2).receipt().balance("b")).isZero();
    assertThatThrownBy(() -> ledger.batch(Collections.nCopies(8193, Write.deposit("a", ONE))))
        .hasMessageContaining("8192");
  }

  @Test
  void aStreamFetchesEachPageWhenItIsReached() {
    ledger.batch(IntStream.range(1000, 2200).mapToObj(i -> Write.deposit("n" + i, ONE)).toList());
    Iterator<Account> accounts = ledger.accounts("n").iterator();
    assertThat(accounts.next().id()).isEqualTo("n1000");

    ledger.deposit("nz", ONE);

    assertThat(Lists.newArrayList(accounts))
        .hasSize(1200)
        .last()
        .extracting(Account::id)
        .isEqualTo("nz");
    Page<Account> first = ledger.accountsAsync("n").join();
    assertThat(first.nextAsync().join().items().get(0).id())
        .isEqualTo("n" + (1000 + first.items().size()));
  }

  @Test
  void anOwnerSignsInAnyNamespace() throws IOException, VerificationException {
    server.askForTokens(new Caller("app", Set.of(Scope.values()), List.of(), "ns"));
    SigningKey owner = SigningKey.generate();
    try (LedgerClient app = server.as("app").clientBuilder().build()) {
      app.updateAccount("a", AccountOptions.none().ownerKey(owner.publicKey()));
      Write pay = Write.transfer("a", "b", ONE).metadata(Map.of("k", "v"));

      assertThatThrownBy(() -> app.submit(pay)).isInstanceOf(NotAllowedException.class);
      app.verify(app.submit(pay.signedBy("a", owner)));
      app.recoverOwnerKey(
          "a", SigningKey.generate().publicKey(), "ticket-1", Map.of("why", "lost"));
      assertThatThrownBy(() -> app.submit(pay.signedBy("a", owner)))
          .isInstanceOf(NotAllowedException.class);
    }
  }

  @Test
  void aClientSignsForTheLedgerThatAResetMadeUnlessItExpectsTheOld() {
    SigningKey owner = SigningKey.generate();
    Write pay = Write.transfer("a", "b", ONE).signedBy("a", owner);
    ledger.updateAccount("a", AccountOptions.none().ownerKey(owner.publicKey()));
    try (LedgerClient pinned =
        server.clientBuilder().expectedLedgerId(server.ledger().getLedgerId()).build()) {
      pinned.submit(pay);
      ledger.submit(pay);
      for (Runnable send :
          List.<Runnable>of(
              () -> ledger.submit(pay),
              () -> ledger.atomic(List.of(pay)),
              () -> ledger.batch(List.of(pay)))) {
        ledger.reset();
        ledger.openAccount("a", AccountOptions.none().ownerKey(owner.publicKey()));
        ledger.deposit("a", TEN);
        send.run();
        assertThatThrownBy(() -> pinned.submit(pay)).hasMessageContaining("may have been reset");
        assertThat(server.balance("b")).isEqualTo("1.00");
      }
    }
  }

  @Test
  void oneCallVerifiesAndAnotherKeyOrAnotherHistoryFails()
      throws IOException, VerificationException {
    server.restartOnItsPort();
    Fixtures.copy(server.data(), server.file("earlier"));
    Receipt receipt = ledger.transfer("a", "b", TEN);
    Checkpoint kept = ledger.verify(receipt);
    assertThat(ledger.verifyStatementAsync("a", Range.all()).join().blocks())
        .extracting(Block::counterparties)
        .containsExactly(List.of(), List.of(), List.of("b"));
    ledger.deposit("a", ONE);
    assertThat(ledger.verifySince(kept).getSize()).isEqualTo(3);
    ledger.verify(Receipt.of(receipt.proto(), receipt.idempotencyKey()));
    try (LedgerClient pinned = server.clientBuilder().expectedLedgerId("another").build()) {
      assertThatThrownBy(() -> pinned.verifyStatement("a", Range.all()))
          .hasMessageContaining("another ledger");
    }
    try (LedgerClient wary =
        server
            .clientBuilder()
            .verifierKey(VerifierKey.of(SigningKey.generate()).toString())
            .build()) {
      assertThatThrownBy(() -> wary.verify(receipt)).isInstanceOf(VerificationException.class);
    }

    server.stop();
    Disk.deleteTree(server.data());
    Files.move(server.file("earlier"), server.data());
    server.start();

    assertThatThrownBy(() -> ledger.verify(receipt)).hasMessageContaining("rolled back");
    ledger.submit(Write.transfer("a", "b", ONE).key(receipt.idempotencyKey()));
    assertThatThrownBy(() -> ledger.verify(receipt))
        .hasMessageContaining("is not the write that the receipt answered");
    assertThatThrownBy(() -> ledger.verifySince(kept)).isInstanceOf(VerificationException.class);
  }

  @Test
  void theReadmesExampleRuns() throws Exception {
    Matcher example =
        Pattern.compile("(?s)```java\n(.*?)```").matcher(Files.readString(Path.of("../README.md")));
    assertThat(example.find()).isTrue();
    Path source =
        Files.writeString(
            server.file("Example.java"),
            example.group(1).replace("127.0.0.1:50051", server.grpcAddress()));

    Process java =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-cp",
                System.getProperty("java.class.path"),
                source.toString())
            .redirectErrorStream(true)
            .start();

    assertThat(java.getInputStream()).asString(UTF_8).endsWith("87.50\n");
    assertThat(server.balance("bob")).isEqualTo("12.50");
  }
}
