package io.financechain.server.store.folder;

import io.financechain.server.store.database.Database;
import io.financechain.server.store.database.Family;
import io.financechain.server.store.database.Remedy;
import io.financechain.server.store.database.Rows;
import io.financechain.server.store.database.StorageException;
import io.financechain.server.store.v1.KeyRecord;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.rocksdb.Options;
import org.rocksdb.ReadOptions;
import org.rocksdb.RocksDBException;
import org.rocksdb.SstFileReader;
import org.rocksdb.SstFileReaderIterator;
import org.rocksdb.TableProperties;

/**
 * The table files that the manifest does not name, which RocksDB would delete at a start.
 *
 * <p>A crash leaves some, and then the database has their rows in a log or another table. If it
 * lacks them, the manifest has lost its end, and the log that held them is gone.
 */
final class StrayTables {
  /** A lost table's rows are missing nearly all, so a sample tells, and keeps a start short. */
  private static final long SAMPLED_ROWS = 4096;

  private StrayTables() {}

  /** Throws if one, of a family whose rows are never deleted, has a row that the database lacks. */
  static void requireRedundant(Database database, Rows rows, Family family) {
    List<Path> named = database.tableFiles();
    try {
      for (Path file : Logs.numbered(database.folder, "sst")) {
        if (!named.contains(file) && !isRedundant(file, database, rows, family)) {
          throw new StorageException(
              "the manifest has lost its end: it does not name "
                  + file
                  + ", whose writes are nowhere else",
              Remedy.FORCE);
        }
      }
    } catch (IOException e) {
      throw new StorageException("cannot list " + database.folder, e);
    }
  }

  private static boolean isRedundant(Path file, Database database, Rows rows, Family family) {
    try (Options options = new Options();
        ReadOptions reading = new ReadOptions();
        SstFileReader reader = new SstFileReader(options)) {
      reader.open(file.toString());
      TableProperties table = reader.getTableProperties();
      if (!Arrays.equals(table.getColumnFamilyName(), database.storedName(family))) {
        return true;
      }
      long stride = 1 + table.getNumEntries() / SAMPLED_ROWS;
      try (SstFileReaderIterator row = reader.newIterator(reading)) {
        row.seekToFirst();
        for (long count = 0; row.isValid(); row.next(), count++) {
          if (count % stride == 0
              && age(family, rows.get(family, row.key())) < age(family, row.value())) {
            return false;
          }
        }
      }
      return true;
    } catch (RocksDBException halfWritten) {
      // It was never synced, so nothing has relied on it.
      return true;
    }
  }

  /** Returns a number that rises each time a row is written. */
  private static long age(Family family, byte @Nullable [] row) {
    if (row == null) {
      return -1;
    }
    if (family == Family.JOURNAL) {
      return 0;
    }
    KeyRecord key = Rows.parse(KeyRecord.parser(), row);
    return key.getSequence() != 0 ? Long.MAX_VALUE : key.getRefusalsCount();
  }
}
