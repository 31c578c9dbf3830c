package io.financechain.server.store.database;

import org.rocksdb.FlushOptions;
import org.rocksdb.RocksDBException;

/** Lets a test choose which writes leave the log for a table. */
public final class Flushes {
  private Flushes() {}

  public static void only(Family family, Database database) throws RocksDBException {
    try (FlushOptions waiting = new FlushOptions().setWaitForFlush(true)) {
      database.rocks.flush(waiting, database.handle(family));
    }
  }
}
