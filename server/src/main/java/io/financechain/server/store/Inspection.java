package io.financechain.server.store;

import static java.util.stream.Collectors.joining;

import io.financechain.server.files.Disk;
import io.financechain.server.store.v1.TipRecord;
import io.financechain.v1.Header;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A stopped ledger's database, opened without a change to any file, to find out whether it has all
 * that was acknowledged. A start, an audit and a rebuild all begin with this, and so they agree.
 *
 * <p>RocksDB is never shown a damaged log or manifest. If there is one, it opens a temporary folder
 * that stands in for the real one.
 */
final class Inspection implements AutoCloseable {
  final Database database;
  final Rows rows;

  private final LedgerFolder folder;
  private final Logs logs;
  private @Nullable Path standIn;

  /** Why a salvage opened only once a log had been padded. */
  private @Nullable StorageException shortLog;

  Inspection(LedgerFolder folder, Database.Mode mode) {
    this.folder = folder;
    Path real = folder.databaseFolder();
    try {
      logs = new Logs(real);
    } catch (IOException e) {
      throw new StorageException("cannot open the database in " + real, e, Remedy.RESTORE);
    }
    try {
      database = open(real, mode);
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

  private Database open(Path real, Database.Mode mode) throws IOException {
    while (true) {
      try {
        return new Database(
            real, standIn == null && logs.damaged().isEmpty() ? real : standIn(), mode);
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

  /** Throws unless the database is this header's, and has all that was acknowledged. */
  void requireWhole(Header header) {
    requireNoGap();
    requireReaches(Recovery.tip(rows));
    StrayTables.requireRedundant(database, rows, Family.HEADS);
    folder.requireMadeWith(header, rows.get(Family.INDEXES, Index.HEADER.key()));
  }

  /** Throws if transactions or refusals are missing from before the last write. */
  void requireNoGap() {
    logs.requireNoGap(database.oldestNeededLog());
    if (shortLog != null) {
      throw shortLog;
    }
    StrayTables.requireRedundant(database, rows, Family.JOURNAL);
    StrayTables.requireRedundant(database, rows, Family.KEYS);
  }

  /** Throws if a database that ends here lacks the latest writes. */
  void requireReaches(TipRecord tip) {
    try {
      HighWaterMark.check(folder.markFile(), tip);
    } catch (StorageException e) {
      throw withDamage(e);
    }
    logs.requireAny(database.oldestNeededLog());
  }

  /** Returns what looks like the work of a power cut, once the checks have passed. */
  List<String> signsOfPowerCut() {
    List<String> signs = new ArrayList<>();
    for (LogScan log : logs.damaged()) {
      signs.add(
          log.describeDamage()
              + ", as after a power cut. The rest of it is dropped: nothing there is known to have been acknowledged");
    }
    if (HighWaterMark.isBlank(folder.markFile())) {
      signs.add(
          folder.markFile()
              + " is blank, as after a power cut, so it cannot show whether the log has lost its end");
    }
    return signs;
  }

  /** Cuts off the torn writes, which is the one change that this makes. The checks come first. */
  void dropTornWrites() {
    for (LogScan log : logs.damaged()) {
      try {
        log.truncate();
      } catch (IOException e) {
        throw new StorageException("cannot cut a torn write off " + log.file, e);
      }
    }
  }

  @Override
  public void close() {
    rows.close();
    database.close();
    removeStandIn();
  }

  private StorageException withDamage(StorageException failure) {
    return failure.followedBy(
        logs.damaged().stream().map(log -> "; " + log.describeDamage()).collect(joining()));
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
