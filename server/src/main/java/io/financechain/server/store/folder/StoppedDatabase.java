package io.financechain.server.store.folder;

import io.financechain.server.files.Disk;
import io.financechain.server.store.database.Database;
import io.financechain.server.store.database.Remedy;
import io.financechain.server.store.database.Rows;
import io.financechain.server.store.database.Schema;
import io.financechain.server.store.database.StorageException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * A database that no process is writing, opened without a change to any file.
 *
 * <p>RocksDB is never shown a damaged log or manifest. If there is one, it opens a temporary folder
 * that stands in for the real one.
 */
final class StoppedDatabase implements AutoCloseable {
  final Database database;
  final Rows rows;
  final Logs logs;
  private @Nullable Path standIn;

  /** Why a salvage opened only once a log had been padded. */
  @Nullable StorageException shortLog;

  StoppedDatabase(Path real, Schema schema, Database.Mode mode) {
    try {
      logs = new Logs(real);
    } catch (IOException e) {
      throw new StorageException("cannot open the database in " + real, e, Remedy.RESTORE);
    }
    try {
      database = open(real, schema, mode);
    } catch (IOException e) {
      removeStandIn();
      throw new StorageException(
          "cannot copy a log to the temporary folder (-Djava.io.tmpdir names another)", e);
    } catch (StorageException e) {
      removeStandIn();
      throw withDamage(e);
    }
    rows = new Rows(database);
  }

  /** Cuts off the torn writes, which is the one change that this makes. */
  void dropTornWrites() {
    for (LogScan log : logs.damaged()) {
      try {
        log.truncate();
      } catch (IOException e) {
        throw new StorageException("cannot cut a torn write off " + log.file, e);
      }
    }
  }

  /** Adds to a failure what is wrong with the logs. */
  StorageException withDamage(StorageException failure) {
    return failure.followedBy(
        logs.damaged().stream()
            .map(log -> "; " + log.describeDamage())
            .collect(Collectors.joining()));
  }

  @Override
  public void close() {
    rows.close();
    database.close();
    removeStandIn();
  }

  private Database open(Path real, Schema schema, Database.Mode mode) throws IOException {
    while (true) {
      try {
        return new Database(
            real, standIn == null && logs.damaged().isEmpty() ? real : standIn(), schema, mode);
      } catch (StorageException e) {
        if (mode != Database.Mode.SALVAGE || !logs.pad(standIn(), String.valueOf(e.getMessage()))) {
          throw e;
        }
        shortLog = shortLog != null ? shortLog : withDamage(e);
      }
    }
  }

  private Path standIn() throws IOException {
    if (standIn == null) {
      standIn = Files.createTempDirectory("financechain-logs");
      logs.fillStandIn(standIn);
    }
    return standIn;
  }

  private void removeStandIn() {
    try {
      if (standIn != null) {
        Disk.deleteTree(standIn);
      }
    } catch (IOException e) {
      throw new StorageException("cannot remove " + standIn, e);
    }
  }
}
