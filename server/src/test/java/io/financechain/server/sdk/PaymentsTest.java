package io.financechain.server.sdk;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;
import static org.assertj.core.api.Assertions.tuple;

import io.financechain.client.AccountOptions;
import io.financechain.client.Condition;
import io.financechain.client.Hold;
import io.financechain.client.InvalidRequestException;
import io.financechain.client.LedgerClient;
import io.financechain.client.Leg;
import io.financechain.client.OutcomeUnknownException;
import io.financechain.client.Range;
import io.financechain.client.Receipt;
import io.financechain.client.RefusedException;
import io.financechain.client.Transaction;
import io.financechain.client.Write;
import io.financechain.format.SigningKey;
import io.financechain.format.VerificationException;
import io.financechain.server.TestServer;
import io.financechain.server.store.Store;
import io.financechain.server.store.database.StorageException;
import io.financechain.v1.ErrorReason;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.List;
import java.util.OptionalInt;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class PaymentsTest {
  @RegisterExtension final TestServer server = new TestServer();
  private final SigningKey owner = SigningKey.generate();
  private LedgerClient ledger;

  private static BigDecimal usd(String amount) {
    return new BigDecimal(amount).setScale(2);
  }

  @BeforeEach
  void connect() {
    ledger = server.clientBuilder().build();
    ledger.openAccount("cash", AccountOptions.none().ownerKey(owner.publicKey()));
    ledger.deposit("cash", usd("100"));
    ledger.deposit("promo", usd("5"));
  }

  @AfterEach
  void close() {
    ledger.close();
  }

  /** Signs a write, applies it, and proves that the journal has just that request. */
  private Receipt proven(Write write) throws VerificationException {
    Receipt receipt = ledger.submit(write.signedBy("cash", owner));
    ledger.verify(receipt);
    return receipt;
  }

  @Test
  void everyNewWriteCanBeSignedAndProven() throws VerificationException {
    Receipt paid =
        proven(
            Write.transfer("promo", "shop", usd("8"))
                .fallingBackOn("cash")
                .onlyIf(Condition.height("shop", 0), Condition.minAvailable("cash", usd("-1"))));
    assertThat(paid.legs()).extracting(Leg::amount).containsExactly(usd("5"), usd("3"));
    Transaction refund =
        ledger.transaction(
            proven(Write.refund(paid.sequence(), List.of(usd("0"), usd("1")))).sequence());
    assertThat(refund.refunds()).hasValue(paid.sequence());
    assertThat(ledger.transaction(paid.sequence()).refunded()).containsExactly(usd("0"), usd("1"));
    assertThat(ledger.transaction(paid.sequence()).conditions())
        .contains(Condition.height("shop", 0));
    assertThat(proven(Write.reverse(paid.sequence())).legs())
        .extracting(Leg::amount)
        .containsExactly(usd("2"), usd("5"));

    long id = proven(Write.placeExternalHold("cash", usd("10"), Duration.ofDays(1))).sequence();
    proven(Write.captureHold(id, usd("4")).keepingOpen());
    proven(Write.adjustHold(id, usd("20"), Duration.ofDays(2)));
    proven(Write.adjustHold(id, Duration.ofDays(3)));
    ledger.adjustHold(id, usd("16"));
    assertThat(ledger.holds("cash").toList())
        .extracting(
            Hold::amount,
            Hold::capturedAmount,
            Hold::remaining,
            Hold::isExternal,
            hold -> hold.expiresAt().orElseThrow())
        .containsExactly(
            tuple(
                usd("20"),
                usd("4"),
                usd("16"),
                true,
                server.clock.instant().plus(Duration.ofDays(3))));

    proven(Write.setStrict(true));
    proven(Write.closeBefore(server.clock.instant()));
    assertThat(
            proven(
                    Write.post(
                        List.of(
                            Leg.deposit("shop", usd("1")),
                            Leg.withdraw("shop", usd("3")).fallingBackOn("promo"),
                            Leg.transferAll("promo", "shop"),
                            Leg.withdraw("shop", usd("1")).upTo(),
                            Leg.withdrawAll("shop"))))
                .legs())
        .extracting(Leg::amount)
        .containsExactly(usd("1"), usd("1"), usd("2"), usd("3"), usd("1"), usd("2"));
    assertThat(proven(Write.transfer("cash", "shop", usd("30")).upTo()).balance("shop"))
        .isEqualTo(usd("30"));
    assertThat(proven(Write.transferAll("cash", "shop")).balance("cash")).isEqualTo(usd("16"));
    assertThat(proven(Write.withdrawAll("shop")).legs().get(0).amount()).isEqualTo(usd("80"));
    ledger.verifyStatement("cash", Range.all());
  }

  @Test
  void aGroupIsSignedPreviewedAppliedAndProven() throws VerificationException {
    List<Write> order =
        List.of(
            Write.transfer("cash", "shop", usd("50")).signedBy("cash", owner),
            Write.transfer("shop", "fees", usd("2"))
                .onlyIf(Condition.maxBalance("fees", usd("3"))));

    assertThat(ledger.preview(order).get(1).balance("shop")).isEqualTo(usd("48"));
    List<Receipt> receipts = ledger.atomic("order-1", order);
    for (Receipt receipt : receipts) {
      ledger.verify(receipt);
    }
    assertThat(ledger.transactionByKey("order-1/1").group().orElseThrow().getIndex()).isEqualTo(1);
    assertThat(ledger.atomic("order-1", order)).allMatch(Receipt::replayed);
    assertThat(catchThrowableOfType(RefusedException.class, () -> ledger.atomic(order)))
        .extracting(RefusedException::reason, RefusedException::item)
        .containsExactly(ErrorReason.CONDITION_FAILED, OptionalInt.of(1));
    assertThat(ledger.balance("cash").balance()).isEqualTo(usd("50"));
  }

  @Test
  void aGroupWhoseOutcomeIsUnknownIsSettledUnderTheKeyOfTheException() {
    List<Write> writes = List.of(Write.deposit("x", usd("1")), Write.deposit("y", usd("1")));
    server.commit =
        (store, group) -> {
          store.commit(group);
          throw new StorageException("the reply is lost");
        };
    OutcomeUnknownException unknown;
    try (LedgerClient hasty = server.clientBuilder().timeout(Duration.ofSeconds(1)).build()) {
      unknown = catchThrowableOfType(OutcomeUnknownException.class, () -> hasty.atomic(writes));
    }
    server.commit = Store::commit;
    server.restartOnItsPort();

    assertThat(ledger.atomic(unknown.idempotencyKey(), writes)).allMatch(Receipt::replayed);
  }

  @Test
  void whatCannotBeMeantIsRefusedBeforeItIsSent() {
    Write deposit = Write.deposit("x", usd("1"));

    assertThat(
            Stream.<Runnable>of(
                deposit::upTo,
                deposit::keepingOpen,
                () -> deposit.fallingBackOn("y"),
                () -> ledger.atomic(List.of(deposit, deposit.key("k"))),
                () -> ledger.atomic("g", List.of(deposit.key("k")))))
        .allSatisfy(
            call -> assertThatThrownBy(call::run).isInstanceOf(InvalidRequestException.class));
    assertThat(ledger.ledger().getSequence()).isEqualTo(3);
  }
}
