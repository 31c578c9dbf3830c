package io.financechain.server.ledger;

import java.math.BigDecimal;

/** The totals of one asset, or a change in them. They are at its scale, and have no bound. */
public record Totals(String asset, BigDecimal in, BigDecimal out, BigDecimal balances) {
  public Totals plus(Totals other) {
    return new Totals(asset, in.add(other.in), out.add(other.out), balances.add(other.balances));
  }

  public int scale() {
    return balances.scale();
  }

  /** Returns whether no money was lost or invented. */
  public boolean isConserved() {
    return in.subtract(out).compareTo(balances) == 0;
  }
}
