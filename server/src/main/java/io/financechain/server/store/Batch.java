package io.financechain.server.store;

import org.rocksdb.RocksDBException;
import org.rocksdb.WriteBatch;

/** Changes that reach the database together or not at all. */
final class Batch implements AutoCloseable {
  private final Database database;
  private final WriteBatch batch = new WriteBatch();

  Batch(Database database) {
    this.database = database;
  }

  void put(Family family, byte[] key, byte[] value) {
    try {
      batch.put(database.handle(family), key, value);
    } catch (RocksDBException e) {
      throw failed(e);
    }
  }

  void delete(Family family, byte[] key) {
    try {
      batch.delete(database.handle(family), key);
    } catch (RocksDBException e) {
      throw failed(e);
    }
  }

  /** Returns once the changes are synced. If it throws, they may or may not be on disk. */
  void write() {
    try {
      database.rocks.write(database.writeOptions, batch);
    } catch (RocksDBException e) {
      throw failed(e);
    }
  }

  @Override
  public void close() {
    batch.close();
  }

  private static StorageException failed(RocksDBException cause) {
    return new StorageException("cannot write to the database", cause);
  }
}
