package io.financechain.server.ledger;

import static java.util.Objects.requireNonNullElse;

/** The rules for what concerns the whole ledger: its assets and its settings. */
final class LedgerRules {
  private LedgerRules() {}

  static Decision define(Request.DefineAsset request, Books books) {
    Asset known = books.asset(request.code());
    if (known != null) {
      return Refusals.assetExists(known);
    }
    return new Decision.Approved(Change.of(Asset.of(request.code(), request.scale())));
  }

  static Decision update(Request.UpdateLedger request, Books books, long nowMicros) {
    LedgerSettings before = books.settings();
    long closedBefore =
        requireNonNullElse(request.closedBeforeMicros(), before.closedBeforeMicros());
    if (closedBefore < before.closedBeforeMicros()) {
      return Refusals.reopening(before.closedBeforeMicros());
    }
    if (closedBefore > nowMicros) {
      return Refusals.closingTheFuture();
    }
    boolean isStrict = requireNonNullElse(request.isStrict(), before.isStrict());
    return new Decision.Approved(Change.of(new LedgerSettings(isStrict, closedBefore)));
  }
}
