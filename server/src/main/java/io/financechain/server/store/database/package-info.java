/** RocksDB with our settings, and what its failures call for. */
@NullMarked
package io.financechain.server.store.database;

import org.jspecify.annotations.NullMarked;
