package io.financechain.server.store.database;

import java.nio.ByteBuffer;
import java.util.Arrays;
import org.rocksdb.RocksDBException;
import org.rocksdb.WriteBatch;

/** Changes that reach the database together or not at all. */
public final class RowBatch implements AutoCloseable {
  private final Database database;
  private final WriteBatch batch;

  public RowBatch(Database database, int expectedBytes) {
    this.database = database;
    this.batch = new WriteBatch(expectedBytes);
  }

  public RowBatch(Database database) {
    this(database, 0);
  }

  public void put(Family family, byte[] key, byte[] value) {
    try {
      batch.put(database.handle(family), key, value);
    } catch (RocksDBException e) {
      throw failed(e);
    }
  }

  /** Puts a value that is part of an array, and leaves no garbage of its size. */
  public void put(Family family, byte[] key, byte[] bytes, int from, int to) {
    ByteBuffer value = Passages.VALUES.get().clear();
    if (to - from > value.capacity()) {
      put(family, key, Arrays.copyOfRange(bytes, from, to));
      return;
    }
    try {
      batch.put(
          database.handle(family),
          Passages.KEYS.get().clear().put(key).flip(),
          value.put(bytes, from, to - from).flip());
    } catch (RocksDBException e) {
      throw failed(e);
    }
  }

  /**
   * Returns once the changes are in the database, and synced if it has a log. If it throws, they
   * may or may not be on disk.
   */
  public void write() {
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
