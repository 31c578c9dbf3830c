package io.financechain.server.ledger;

import static com.google.common.base.Preconditions.checkState;

import io.financechain.v1.Leg;
import io.financechain.v1.Transaction;
import java.math.BigDecimal;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The totals of one asset, at its scale and without bound. */
public record Totals(String asset, BigDecimal in, BigDecimal out, BigDecimal balances) {

  /**
   * Returns what transactions add to each asset's totals; an asset that they define or first use is
   * there too. In and out come from the legs and the sum from the balances, so each checks the
   * other.
   *
   * @throws IllegalStateException if money was lost or invented
   */
  public static Collection<Totals> changesBy(List<Applied> transactions) {
    Map<String, Totals> changes = new HashMap<>();
    for (Applied applied : transactions) {
      Transaction transaction = applied.transaction();
      if (transaction.hasAsset()) {
        BigDecimal zero = Amounts.zero(transaction.getAsset().getScale());
        add(changes, transaction.getAsset().getCode(), zero, zero, zero);
      }
      for (Leg leg : transaction.getLegsList()) {
        if (leg.getOrigin().isEmpty()) {
          add(
              changes,
              leg.getAsset(),
              new BigDecimal(leg.getAmount()),
              BigDecimal.ZERO,
              BigDecimal.ZERO);
        } else if (leg.getDestination().isEmpty()) {
          add(
              changes,
              leg.getAsset(),
              BigDecimal.ZERO,
              new BigDecimal(leg.getAmount()),
              BigDecimal.ZERO);
        }
      }
      for (int i = 0; i < applied.after().size(); i++) {
        Head after = applied.after().get(i);
        BigDecimal zero = Amounts.zero(after.scale());
        add(
            changes,
            after.asset(),
            zero,
            zero,
            after.balance().subtract(applied.before().get(i).balance()));
      }
    }
    for (Totals change : changes.values()) {
      checkState(change.isConserved(), "money is not conserved: %s", change);
    }
    return changes.values();
  }

  public Totals plus(Totals other) {
    return new Totals(asset, in.add(other.in), out.add(other.out), balances.add(other.balances));
  }

  public int scale() {
    return balances.scale();
  }

  private boolean isConserved() {
    return in.subtract(out).compareTo(balances) == 0;
  }

  private static void add(
      Map<String, Totals> changes,
      String asset,
      BigDecimal in,
      BigDecimal out,
      BigDecimal balances) {
    changes.merge(asset, new Totals(asset, in, out, balances), Totals::plus);
  }
}
