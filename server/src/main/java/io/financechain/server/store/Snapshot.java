package io.financechain.server.store;

import io.financechain.server.store.database.Rows;
import io.financechain.server.store.index.Index;
import io.financechain.server.store.v1.TipRecord;

/**
 * The whole ledger just after one commit.
 *
 * @param rows those of the journal and the refusals
 */
record Snapshot(TipRecord tip, Rows rows, Index index) {
  void close() {
    rows.close();
    index.close();
  }
}
