package io.financechain.server.store;

import static java.util.Objects.requireNonNull;

import com.google.common.util.concurrent.Uninterruptibles;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Consumer;
import org.rocksdb.LiveFileMetaData;
import org.rocksdb.Options;
import org.rocksdb.RocksDBException;
import org.rocksdb.SstFileReader;

/**
 * Checks every table file against its checksums once, after a start. RocksDB would find a damaged
 * byte only when it is read, which in a journal may be years after the last good backup is gone.
 */
final class Scrub implements AutoCloseable {
  private static final long BRIEF_BYTES = 256 << 20;

  /** Exceptional if a file is damaged. It is never completed if the scrub is cut short. */
  private final CompletableFuture<Void> done = new CompletableFuture<>();

  private final Thread thread;
  private final long bytes;
  private volatile boolean closed;

  Scrub(Database database) {
    bytes = database.rocks.getLiveFilesMetaData().stream().mapToLong(LiveFileMetaData::size).sum();
    thread = new Thread(() -> run(database), "scrub");
    thread.setDaemon(true);
    thread.start();
  }

  @SuppressWarnings("FutureReturnValueIgnored") // Nothing follows the listener.
  void onDamage(Consumer<Throwable> listener) {
    done.whenComplete(
        (clean, damage) -> {
          if (damage != null) {
            listener.accept(damage);
          }
        });
  }

  /** Waits for the result in a small ledger. A large one is served meanwhile. */
  void awaitIfBrief() {
    if (bytes <= BRIEF_BYTES) {
      await();
    }
  }

  /** Throws {@link StorageException} if a file is damaged. */
  void await() {
    Uninterruptibles.joinUninterruptibly(thread);
    try {
      done.getNow(null);
    } catch (CompletionException e) {
      throw (StorageException) requireNonNull(e.getCause());
    }
  }

  @Override
  public void close() {
    closed = true;
    Uninterruptibles.joinUninterruptibly(thread);
  }

  private void run(Database database) {
    for (Path file : tableFiles(database)) {
      if (closed) {
        return;
      }
      try (Options options = new Options();
          SstFileReader reader = new SstFileReader(options)) {
        reader.open(file.toString());
        reader.verifyChecksum();
      } catch (RocksDBException e) {
        // A compaction may have replaced it meanwhile.
        if (tableFiles(database).contains(file)) {
          done.completeExceptionally(new StorageException(file + " is damaged", e));
          return;
        }
      }
    }
    done.complete(null);
  }

  private static List<Path> tableFiles(Database database) {
    return database.rocks.getLiveFilesMetaData().stream()
        .map(file -> Path.of(file.path(), file.fileName()))
        .toList();
  }
}
