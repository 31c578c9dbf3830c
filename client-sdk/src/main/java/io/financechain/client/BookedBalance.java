package io.financechain.client;

import io.financechain.format.Effect;
import java.math.BigDecimal;

/** An account's balance by effective dates. Holds have no part in it. */
public final class BookedBalance extends ProtoValue<io.financechain.v1.Balance> {
  BookedBalance(io.financechain.v1.Balance proto) {
    super(proto);
    // A server of version 0.1 drops the date, and gives the usual balance.
    if (!proto.getHeld().isEmpty()) {
      throw Failures.tooOld();
    }
  }

  /** Returns the value of a message, as for a test. */
  public static BookedBalance of(io.financechain.v1.Balance proto) {
    return new BookedBalance(proto);
  }

  /**
   * Returns the balance, at its asset's scale. It may be negative, whatever the account's limit.
   */
  public BigDecimal balance() {
    return Effect.amount(proto.getBalance());
  }

  /** Returns the asset's code. */
  public String asset() {
    return proto.getAsset();
  }
}
