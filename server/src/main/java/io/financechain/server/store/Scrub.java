package io.financechain.server.store;

import com.google.common.util.concurrent.Uninterruptibles;
import java.nio.file.Path;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.rocksdb.LiveFileMetaData;
import org.rocksdb.Options;
import org.rocksdb.RocksDBException;
import org.rocksdb.SstFileReader;

/**
 * Checks every table file against its checksums once, at a start. RocksDB would find a damaged byte
 * only when it is read, which in a journal may be years after the last good backup is gone.
 */
final class Scrub implements AutoCloseable {
  private static final long BRIEF_BYTES = 256 << 20;

  private final Thread thread;
  private volatile boolean closed;

  /** Begins to check a database that is served meanwhile. */
  Scrub(Database database, Consumer<StorageException> onDamage) {
    thread =
        new Thread(
            () -> {
              try {
                check(database, () -> closed);
              } catch (StorageException e) {
                onDamage.accept(e);
              }
            },
            "scrub");
    thread.setDaemon(true);
    thread.start();
  }

  /** Returns whether a start can wait for the check. */
  static boolean isBrief(Database database) {
    return database.rocks.getLiveFilesMetaData().stream().mapToLong(LiveFileMetaData::size).sum()
        <= BRIEF_BYTES;
  }

  /** Throws {@link StorageException} if a file is damaged. */
  static void check(Database database) {
    check(database, () -> false);
  }

  private static void check(Database database, BooleanSupplier cutShort) {
    for (Path file : database.tableFiles()) {
      if (cutShort.getAsBoolean()) {
        return;
      }
      try (Options options = new Options();
          SstFileReader reader = new SstFileReader(options)) {
        reader.open(file.toString());
        reader.verifyChecksum();
      } catch (RocksDBException e) {
        // A compaction may have replaced it meanwhile.
        if (database.tableFiles().contains(file)) {
          throw new StorageException(file + " is damaged", e);
        }
      }
    }
  }

  @Override
  public void close() {
    closed = true;
    Uninterruptibles.joinUninterruptibly(thread);
  }
}
