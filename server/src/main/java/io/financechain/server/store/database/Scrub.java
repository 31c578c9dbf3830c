package io.financechain.server.store.database;

import com.google.common.util.concurrent.Uninterruptibles;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CountDownLatch;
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
public final class Scrub implements AutoCloseable {
  private static final long BRIEF_BYTES = 256 << 20;

  /** For the rest of the start, which callers are waiting for. */
  private static final Duration HEAD_START = Duration.ofSeconds(2);

  private final Thread thread;
  private final CountDownLatch closing = new CountDownLatch(1);

  /** Begins to check databases that are served meanwhile. */
  public Scrub(List<Database> databases, Consumer<StorageException> onDamage) {
    thread =
        new Thread(
            () -> {
              try {
                if (!Uninterruptibles.awaitUninterruptibly(closing, HEAD_START)) {
                  databases.forEach(database -> check(database, () -> closing.getCount() == 0));
                }
              } catch (StorageException e) {
                onDamage.accept(e);
              }
            },
            "scrub");
    thread.setDaemon(true);
    thread.start();
  }

  /** Returns whether a start can wait for the check. */
  public static boolean isBrief(List<Database> databases) {
    return databases.stream()
            .flatMap(database -> database.rocks.getLiveFilesMetaData().stream())
            .mapToLong(LiveFileMetaData::size)
            .sum()
        <= BRIEF_BYTES;
  }

  /** Throws {@link StorageException} if a file is damaged. */
  public static void check(Database database) {
    check(database, () -> false);
  }

  private static void check(Database database, BooleanSupplier cutShort) {
    for (Path file : database.tableFiles()) {
      if (cutShort.getAsBoolean()) {
        return;
      }
      try {
        verify(file);
      } catch (RocksDBException e) {
        // A compaction may have replaced it meanwhile.
        if (database.tableFiles().contains(file)) {
          throw new StorageException(file + " is damaged", e);
        }
      }
    }
  }

  static void verify(Path file) throws RocksDBException {
    try (Options options = new Options();
        SstFileReader reader = new SstFileReader(options)) {
      reader.open(file.toString());
      reader.verifyChecksum();
    }
  }

  @Override
  public void close() {
    closing.countDown();
    Uninterruptibles.joinUninterruptibly(thread);
  }
}
