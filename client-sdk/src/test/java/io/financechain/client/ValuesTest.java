package io.financechain.client;

import static org.assertj.core.api.Assertions.assertThat;

import io.financechain.format.SigningKey;
import io.financechain.v1.ErrorReason;
import java.math.BigDecimal;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** What a user's own tests build and compare. */
class ValuesTest {
  private static final Write PAYMENT = Write.transfer("a", "b", BigDecimal.TEN);

  @Test
  void writesAreEqualOnlyUnderOneKey() {
    Write twin = Write.transfer("a", "b", BigDecimal.TEN);
    assertThat(twin).isNotEqualTo(PAYMENT);
    assertThat(twin.proto()).isEqualTo(PAYMENT.proto());
    assertThat(twin.key("k"))
        .isEqualTo(PAYMENT.key("k"))
        .hasSameHashCodeAs(PAYMENT.key("k"))
        .isNotIn(
            PAYMENT.key("l"),
            PAYMENT.key("k").upTo(),
            PAYMENT.key("k").metadata(Map.of("a", "b")),
            PAYMENT.key("k").onlyIf(Condition.height("a", 1)),
            PAYMENT.key("k").signedBy("a", SigningKey.generate()));
    assertThat(twin.toString()).contains("origin: \"a\"", "amount: \"10\"");
  }

  @Test
  void queriesAndOptionsAreEqualByWhatTheyAsk() {
    assertThat(TransactionQuery.all().account("a"))
        .isEqualTo(TransactionQuery.all().account("a"))
        .isNotEqualTo(TransactionQuery.all());
    assertThat(AccountOptions.none().asset("EUR"))
        .isEqualTo(AccountOptions.none().asset("EUR"))
        .isNotEqualTo(AccountOptions.none());
  }

  @Test
  void outcomesAreMadeFromReceiptsAndFailures() {
    Receipt receipt =
        Receipt.of(io.financechain.v1.Receipt.newBuilder().setSequence(7).build(), "k");
    assertThat(Outcome.of(receipt).receipt().sequence()).isEqualTo(7);
    assertThat(Outcome.of(lacking("a")))
        .isEqualTo(Outcome.of(lacking("a")))
        .isNotIn(Outcome.of(lacking("b")), Outcome.of(receipt));
    assertThat(lacking("a").accountId()).contains("a");
    assertThat(
            Balance.of(io.financechain.v1.Balance.newBuilder().setBalance("1.50").build())
                .balance())
        .isEqualTo(new BigDecimal("1.50"));
  }

  private static RefusedException lacking(String account) {
    return new InsufficientFundsException(
        ErrorReason.INSUFFICIENT_FUNDS, "too little", Map.of("account_id", account));
  }
}
