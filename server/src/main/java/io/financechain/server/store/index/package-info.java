/**
 * All that is derived from the journal: heads, keys, anchors, holds, totals, the Merkle tree, and
 * the tables for searches and effective dates. Each is a {@link
 * io.financechain.server.store.index.Table} of rows, and one mechanism writes them all behind. Rows
 * gather in memory, where reads find them, and go to disk together with a mark of how far they
 * reach.
 */
@NullMarked
package io.financechain.server.store.index;

import org.jspecify.annotations.NullMarked;
