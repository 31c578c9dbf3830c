package io.financechain.server.store;

import io.financechain.server.store.v1.TipRecord;

/** The whole ledger just after one commit. */
record Moment(
    Rows rows, TipRecord tip, RecentHeads recent, Frontier frontier, long nextExpiryMicros) {}
