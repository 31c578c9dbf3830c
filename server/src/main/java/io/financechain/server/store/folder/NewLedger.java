package io.financechain.server.store.folder;

import io.financechain.v1.Header;

/**
 * What a ledger's folder is made with.
 *
 * @param beginsStrict whether its first transaction is to make it strict
 */
public record NewLedger(Header header, int apiLevel, boolean beginsStrict) {
  /** Returns one for a journal that exists, and so says by itself whether it is strict. */
  public static NewLedger forCopy(Header header, int apiLevel) {
    return new NewLedger(header, apiLevel, false);
  }
}
