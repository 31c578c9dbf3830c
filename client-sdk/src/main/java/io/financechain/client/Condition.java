package io.financechain.client;

import java.math.BigDecimal;

/**
 * What must be true of an account for a write to be applied. The token must be able to read that
 * account, and whoever sees the transaction sees the condition.
 *
 * <pre>{@code
 * ledger.submit(Write.deposit("wallet", amount).onlyIf(Condition.maxBalance("wallet", ceiling)));
 * }</pre>
 */
public final class Condition extends ProtoValue<io.financechain.v1.Condition> {
  Condition(io.financechain.v1.Condition proto) {
    super(proto);
  }

  /**
   * Asks that the account has this height just before the write, and so has not changed since you
   * read it. One that does not exist has the height 0.
   */
  public static Condition height(String accountId, long height) {
    return new Condition(on(accountId).setHeight(height).build());
  }

  /** Asks that the account has at least so much available just after the write. */
  public static Condition minAvailable(String accountId, BigDecimal amount) {
    return new Condition(on(accountId).setMinAvailable(Values.text(amount)).build());
  }

  /** Asks that the account's balance is at most so much just after the write. */
  public static Condition maxBalance(String accountId, BigDecimal amount) {
    return new Condition(on(accountId).setMaxBalance(Values.text(amount)).build());
  }

  private static io.financechain.v1.Condition.Builder on(String accountId) {
    return io.financechain.v1.Condition.newBuilder().setAccountId(Values.text(accountId));
  }
}
