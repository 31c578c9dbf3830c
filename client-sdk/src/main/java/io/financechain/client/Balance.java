package io.financechain.client;

import io.financechain.format.Effect;
import java.math.BigDecimal;

/** What an account holds. */
public final class Balance extends ProtoValue<io.financechain.v1.Balance> {
  Balance(io.financechain.v1.Balance proto) {
    super(proto);
  }

  /** Returns the value of a message, as for a test. */
  public static Balance of(io.financechain.v1.Balance proto) {
    return new Balance(proto);
  }

  /** Returns the balance, at its asset's scale. */
  public BigDecimal balance() {
    return Effect.amount(proto.getBalance());
  }

  /** Returns the sum of open holds. */
  public BigDecimal held() {
    return Effect.amount(proto.getHeld());
  }

  /** Returns the balance less what is held. */
  public BigDecimal available() {
    return Effect.amount(proto.getAvailable());
  }

  /** Returns the asset's code. */
  public String asset() {
    return proto.getAsset();
  }
}
