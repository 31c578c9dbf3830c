package io.financechain.server.query;

import io.financechain.server.access.Caller;
import io.financechain.server.access.Scope;
import io.financechain.server.ledger.Totals;
import io.financechain.server.store.View;
import io.financechain.v1.AssetTotals;
import io.financechain.v1.GetTotalsRequest;
import io.financechain.v1.GetTotalsResponse;

/** Reads the totals by asset. */
public final class TotalsQueries {
  private TotalsQueries() {}

  public static GetTotalsResponse list(View view, Caller caller, GetTotalsRequest request) {
    caller.requireUnlimited(Scope.READ, "reading the totals");
    Page<AssetTotals> page =
        new Page<>(view, request.getPageSize(), request.getPageToken(), "totals");
    view.totals().scan(page.start(), totals -> page.add(message(totals), totals.asset()));
    return GetTotalsResponse.newBuilder()
        .addAllTotals(page.rows())
        .setNextPageToken(page.nextToken())
        .setSequence(view.sequence())
        .build();
  }

  public static AssetTotals message(Totals totals) {
    return AssetTotals.newBuilder()
        .setAsset(totals.asset())
        .setScale(totals.scale())
        .setIn(totals.in().toPlainString())
        .setOut(totals.out().toPlainString())
        .setSumOfBalances(totals.balances().toPlainString())
        .build();
  }
}
