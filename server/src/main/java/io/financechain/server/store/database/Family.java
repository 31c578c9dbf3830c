package io.financechain.server.store.database;

/** RocksDB's column families, one for each pattern of writes. */
public enum Family {
  /** The few rows that say whose a journal is, and how far it reaches. */
  TIP,
  JOURNAL,
  REFUSALS,
  /** All derived tables, told apart by the first byte of their keys. */
  DERIVED
}
