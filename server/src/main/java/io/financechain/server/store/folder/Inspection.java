package io.financechain.server.store.folder;

import io.financechain.server.store.HighWaterMark;
import io.financechain.server.store.Tip;
import io.financechain.server.store.database.Database;
import io.financechain.server.store.database.Family;
import io.financechain.server.store.database.Rows;
import io.financechain.server.store.database.StorageException;
import io.financechain.server.store.v1.TipRecord;
import java.util.ArrayList;
import java.util.List;

/**
 * Finds out whether a stopped ledger's journal has all that was acknowledged. A start, an audit, a
 * migration and a rebuild all begin with this, and so they agree.
 */
final class Inspection implements AutoCloseable {
  final Database database;
  final Rows rows;
  private final LedgerFolder folder;
  private final HeaderFile header;
  private final StoppedDatabase files;

  Inspection(LedgerFolder folder, HeaderFile header, Database.Mode mode) {
    this.folder = folder;
    this.header = header;
    this.files = new StoppedDatabase(folder.databaseFolder(), header.schema(), mode);
    this.database = files.database;
    this.rows = files.rows;
  }

  /** Throws unless the database is the header's, and has all that was acknowledged. */
  void requireWhole() {
    requireNoGap();
    requireReaches(Tip.read(rows));
    header.requireMadeWith(Tip.headerHash(rows));
  }

  /** Throws if transactions or refusals are missing from before the last write. */
  void requireNoGap() {
    files.logs.requireNoGap(database.oldestNeededLog());
    if (files.shortLog != null) {
      throw files.shortLog;
    }
    StrayTables.requireRedundant(database, rows, Family.JOURNAL);
    StrayTables.requireRedundant(database, rows, Family.REFUSALS);
  }

  /** Throws if a database that ends here lacks the latest writes. */
  void requireReaches(TipRecord tip) {
    try {
      HighWaterMark.check(folder.markFile(), tip);
    } catch (StorageException e) {
      throw files.withDamage(e);
    }
    files.logs.requireAny(database.oldestNeededLog());
  }

  /** Returns what looks like the work of a power cut, once the checks have passed. */
  List<String> signsOfPowerCut() {
    List<String> signs = new ArrayList<>();
    for (LogScan log : files.logs.damaged()) {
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

  /** Cuts off the torn writes. The checks come first. */
  void dropTornWrites() {
    files.dropTornWrites();
  }

  @Override
  public void close() {
    files.close();
  }
}
