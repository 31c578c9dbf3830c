package io.financechain.client;

import io.financechain.format.Effect;
import java.math.BigDecimal;

/** The sums of one group of accounts in one asset. */
public final class TrialBalanceRow extends ProtoValue<io.financechain.v1.TrialBalanceRow> {
  TrialBalanceRow(io.financechain.v1.TrialBalanceRow proto) {
    super(proto);
  }

  /** Returns the value of a message, as for a test. */
  public static TrialBalanceRow of(io.financechain.v1.TrialBalanceRow proto) {
    return new TrialBalanceRow(proto);
  }

  /** Returns the first parts of its accounts' ids; empty if it is external. */
  public String group() {
    return proto.getGroup();
  }

  /** Returns whether it is the world outside, which deposits debit and withdrawals credit. */
  public boolean isExternal() {
    return proto.getExternal();
  }

  /** Returns the asset's code. */
  public String asset() {
    return proto.getAsset();
  }

  /** Returns the balance before the period. */
  public BigDecimal opening() {
    return Effect.amount(proto.getOpening());
  }

  /** Returns what it paid in the period. */
  public BigDecimal debits() {
    return Effect.amount(proto.getDebits());
  }

  /** Returns what it was paid in the period. */
  public BigDecimal credits() {
    return Effect.amount(proto.getCredits());
  }

  /** Returns the balance after the period. */
  public BigDecimal closing() {
    return Effect.amount(proto.getClosing());
  }
}
