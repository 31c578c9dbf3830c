package io.financechain.server.ledger.chain;

import static com.google.common.base.Preconditions.checkState;

import io.financechain.server.ledger.Amount;
import io.financechain.server.ledger.Asset;
import io.financechain.server.ledger.Change;
import io.financechain.server.ledger.Leg;
import io.financechain.server.ledger.Totals;
import java.math.BigDecimal;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;

/**
 * Checks that a transaction neither loses nor invents money. In and out come from its legs and the
 * gains from its accounts, so each checks the other.
 */
public final class Conservation {
  private Conservation() {}

  /**
   * Passes on what a transaction adds to the totals of each asset that it brings in, takes out,
   * defines or opens an account in.
   *
   * @throws IllegalStateException if money was lost or invented
   */
  public static void check(Change change, Applied applied, Consumer<Totals> changes) {
    if (change.asset() == null && staysAmongOldAccounts(change, applied)) {
      return;
    }
    Map<String, Totals> byAsset = new HashMap<>();
    if (change.asset() != null) {
      add(byAsset, change.asset(), Amount.ZERO, Amount.ZERO, BigDecimal.ZERO);
    }
    for (int i = 0; i < applied.blockCount(); i++) {
      Head head = applied.block(i).head();
      BigDecimal before = head.asset().decimal(applied.block(i).balanceBefore());
      BigDecimal gain = head.asset().decimal(head.balance()).subtract(before);
      add(byAsset, head.asset(), Amount.ZERO, Amount.ZERO, gain);
    }
    for (Leg leg : change.legs()) {
      Amount in = leg.origin().isEmpty() ? leg.amount() : Amount.ZERO;
      Amount out = leg.destination().isEmpty() ? leg.amount() : Amount.ZERO;
      add(byAsset, leg.asset(), in, out, BigDecimal.ZERO);
    }
    for (Totals totals : byAsset.values()) {
      checkState(totals.isConserved(), "money is not conserved: %s", totals);
      changes.accept(totals);
    }
  }

  /**
   * Returns whether the totals plainly stay as they are: no money crosses the ledger's edge, and
   * the accounts, all old and of one asset, have small balances whose sum is what it was.
   */
  private static boolean staysAmongOldAccounts(Change change, Applied applied) {
    for (int i = 0; i < change.legs().size(); i++) {
      if (change.legs().get(i).origin().isEmpty() || change.legs().get(i).destination().isEmpty()) {
        return false;
      }
    }
    long gainLow = 0;
    long gainHigh = 0;
    for (int i = 0; i < applied.blockCount(); i++) {
      Block block = applied.block(i);
      Amount before = block.balanceBefore();
      Amount after = block.head().balance();
      if (block.isFirst()
          || !block.head().asset().equals(applied.block(0).head().asset())
          || before.high() != (int) before.high()
          || after.high() != (int) after.high()) {
        return false;
      }
      Amount gain = new Amount(gainHigh, gainLow).plus(after).minus(before);
      gainHigh = gain.high();
      gainLow = gain.low();
    }
    return (gainHigh | gainLow) == 0;
  }

  private static void add(
      Map<String, Totals> byAsset, Asset asset, Amount in, Amount out, BigDecimal gain) {
    byAsset.merge(
        asset.code(),
        new Totals(
            asset.code(), asset.decimal(in), asset.decimal(out), gain.setScale(asset.scale())),
        Totals::plus);
  }
}
