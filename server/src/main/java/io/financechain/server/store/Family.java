package io.financechain.server.store;

/** RocksDB's column families, one for each pattern of writes. */
enum Family {
  /** The small tables, told apart by the first byte of their keys. */
  INDEXES("default"),
  JOURNAL("journal"),
  KEYS("keys"),
  HEADS("heads");

  final String storedName;

  Family(String storedName) {
    this.storedName = storedName;
  }
}
