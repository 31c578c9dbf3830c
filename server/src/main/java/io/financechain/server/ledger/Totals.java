package io.financechain.server.ledger;

import static com.google.common.base.Preconditions.checkState;
import static java.util.Objects.requireNonNull;

import io.financechain.v1.Leg;
import io.financechain.v1.Transaction;
import java.math.BigDecimal;
import java.util.ArrayList;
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
    Map<String, Sums> sums = new HashMap<>();
    for (Applied applied : transactions) {
      Transaction transaction = applied.transaction();
      if (transaction.hasAsset()) {
        sums.put(transaction.getAsset().getCode(), new Sums(transaction.getAsset().getScale()));
      }
      for (int i = 0; i < applied.after().size(); i++) {
        Head after = applied.after().get(i);
        Sums asset = sums.get(after.asset());
        if (asset == null) {
          asset = new Sums(after.scale());
          sums.put(after.asset(), asset);
        }
        asset.balances =
            asset.balances.add(after.balance()).subtract(applied.before().get(i).balance());
      }
      for (int i = 0; i < transaction.getLegsCount(); i++) {
        Leg leg = transaction.getLegs(i);
        if (leg.getOrigin().isEmpty() || leg.getDestination().isEmpty()) {
          requireNonNull(sums.get(leg.getAsset())).cross(leg);
        }
      }
    }
    List<Totals> changes = new ArrayList<>();
    sums.forEach((asset, sum) -> changes.add(new Totals(asset, sum.in, sum.out, sum.balances)));
    for (Totals change : changes) {
      checkState(change.isConserved(), "money is not conserved: %s", change);
    }
    return changes;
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

  private static final class Sums {
    BigDecimal in;
    BigDecimal out;
    BigDecimal balances;

    Sums(int scale) {
      in = Amounts.zero(scale);
      out = in;
      balances = in;
    }

    /** Counts a leg that enters or leaves the ledger. */
    void cross(Leg leg) {
      if (leg.getOrigin().isEmpty()) {
        in = in.add(new BigDecimal(leg.getAmount()));
      } else {
        out = out.add(new BigDecimal(leg.getAmount()));
      }
    }
  }
}
