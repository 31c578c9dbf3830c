package io.financechain.server.ledger;

import static com.google.common.base.Preconditions.checkState;

import io.financechain.v1.Leg;
import io.financechain.v1.Transaction;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;

/** The totals of one asset, at its scale and without bound. */
public record Totals(String asset, BigDecimal in, BigDecimal out, BigDecimal balances) {

  /**
   * Returns what a transaction adds to the totals of each asset that it brings in, takes out,
   * defines or opens an account in. In and out come from the legs and the sum from the balances, so
   * each checks the other.
   *
   * @throws IllegalStateException if money was lost or invented
   */
  public static List<Totals> changesBy(Applied applied) {
    Transaction transaction = applied.transaction();
    List<Totals> changes = new ArrayList<>(1);
    boolean mayBeFirst = transaction.hasAsset();
    if (transaction.hasAsset()) {
      BigDecimal zero = Amounts.zero(transaction.getAsset().getScale());
      add(changes, new Totals(transaction.getAsset().getCode(), zero, zero, zero));
    }
    for (int i = 0; i < applied.after().size(); i++) {
      Head before = applied.before().get(i);
      BigDecimal zero = Amounts.zero(before.scale());
      BigDecimal gain = applied.after().get(i).balance().subtract(before.balance());
      add(changes, new Totals(before.asset(), zero, zero, gain));
      mayBeFirst |= before.height() == 0;
    }
    for (int i = 0; i < transaction.getLegsCount(); i++) {
      Leg leg = transaction.getLegs(i);
      if (leg.getOrigin().isEmpty() || leg.getDestination().isEmpty()) {
        add(changes, crossing(leg));
      }
    }
    boolean changed = false;
    for (Totals change : changes) {
      checkState(change.isConserved(), "money is not conserved: %s", change);
      changed |= change.in.signum() != 0 || change.out.signum() != 0;
    }
    return changed || mayBeFirst ? changes : List.of();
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

  private static Totals crossing(Leg leg) {
    BigDecimal amount = new BigDecimal(leg.getAmount());
    BigDecimal zero = Amounts.zero(amount.scale());
    return leg.getOrigin().isEmpty()
        ? new Totals(leg.getAsset(), amount, zero, zero)
        : new Totals(leg.getAsset(), zero, amount, zero);
  }

  private static void add(List<Totals> changes, Totals change) {
    for (int i = 0; i < changes.size(); i++) {
      if (changes.get(i).asset.equals(change.asset)) {
        changes.set(i, changes.get(i).plus(change));
        return;
      }
    }
    changes.add(change);
  }
}
