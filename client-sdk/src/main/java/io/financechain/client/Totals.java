package io.financechain.client;

import io.financechain.format.Effect;
import io.financechain.v1.AssetTotals;
import java.math.BigDecimal;

/** The totals of one asset. */
public final class Totals extends ProtoValue<AssetTotals> {
  Totals(AssetTotals proto) {
    super(proto);
  }

  /** Returns the value of a message, as for a test. */
  public static Totals of(AssetTotals proto) {
    return new Totals(proto);
  }

  /** Returns the asset's code. */
  public String asset() {
    return proto.getAsset();
  }

  /** Returns all the money that came in. */
  public BigDecimal in() {
    return Effect.amount(proto.getIn());
  }

  /** Returns all the money that went out. */
  public BigDecimal out() {
    return Effect.amount(proto.getOut());
  }

  /** Returns the sum of balances, which is what came in less what went out. */
  public BigDecimal sumOfBalances() {
    return Effect.amount(proto.getSumOfBalances());
  }
}
