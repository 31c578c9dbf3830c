package io.financechain.server.ledger;

import org.jspecify.annotations.Nullable;

/** What the rules may look at. It must answer for all that a request and its subject name. */
public interface Books {
  Asset defaultAsset();

  LedgerSettings settings();

  /** Returns the account, or null if it was never opened. */
  @Nullable Account account(String id);

  /** Returns the asset, or null if it is unknown. */
  @Nullable Asset asset(String code);

  /** Returns the transaction and its sequel, or null if the journal has no such sequence. */
  @Nullable Subject subject(long sequence);
}
