package io.financechain.server.ledger;

/**
 * What a ledger's transactions have set for all later ones.
 *
 * @param closedBeforeMicros 0 if no period is closed
 */
public record LedgerSettings(boolean isStrict, long closedBeforeMicros) {
  public static final LedgerSettings DEFAULTS = new LedgerSettings(false, 0);
}
