package io.financechain.server.store.database;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.rocksdb.RocksDBException;

class SyncTest {
  @TempDir Path folder;

  /**
   * FaultsTest shows that no reply leaves before a commit returns, and this that a commit syncs.
   */
  @Test
  void everyWriteOfAServingDatabaseSyncsItsLog() throws RocksDBException {
    new Database(folder, Schema.JOURNAL, Database.Mode.CREATE).close();
    try (Database database = new Database(folder, Schema.JOURNAL, Database.Mode.WRITE)) {
      for (int i = 0; i < 7; i++) {
        try (RowBatch batch = new RowBatch(database)) {
          batch.put(Family.JOURNAL, new byte[] {(byte) i}, new byte[0]);
          batch.write();
        }
      }
      assertThat(database.rocks.getProperty("rocksdb.dbstats"))
          .contains("Cumulative WAL: 7 writes, 7 syncs");
    }
  }
}
