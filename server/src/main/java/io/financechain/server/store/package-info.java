/**
 * Keeps ledgers on disk, in RocksDB. The journal and the remembered refusals are the truth; every
 * other table can be rebuilt from them. docs/storage.md gives the layout.
 */
@NullMarked
package io.financechain.server.store;

import org.jspecify.annotations.NullMarked;
