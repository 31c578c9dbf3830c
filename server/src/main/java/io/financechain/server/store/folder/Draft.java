package io.financechain.server.store.folder;

import io.financechain.server.files.Disk;
import io.financechain.server.store.Store;
import io.financechain.server.store.database.Database;
import io.financechain.server.store.database.StorageException;
import io.financechain.server.store.index.StoreLimits;
import io.financechain.v1.Header;
import java.io.IOException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * A ledger that is being built under a hidden name. Once it is finished it waits, whole, for {@link
 * DataFolder#install}; closed before that, it is removed.
 */
public final class Draft implements AutoCloseable {
  private final LedgerFolder folder;
  private final Path finished;
  private final Header header;
  private @Nullable Store store;

  Draft(LedgerFolder folder, Path finished, NewLedger ledger) {
    this.folder = folder;
    this.finished = finished;
    this.header = ledger.header();
    try {
      Disk.deleteTree(finished);
      Disk.deleteTree(folder.path());
    } catch (IOException e) {
      throw StorageException.toMend("cannot remove an unfinished ledger", e);
    }
    folder.create(ledger);
  }

  /** Returns its store, whose writes are synced only when it is finished. */
  public Store store() {
    if (store == null) {
      store = folder.open(header, Database.Mode.UNLOGGED, StoreLimits.DEFAULT);
    }
    return store;
  }

  /** No view of its store may be open. */
  public void finish() {
    if (store != null) {
      store.flush();
      store.acknowledgeIn(folder.markFile());
    }
    closeStore();
    try {
      Disk.move(folder.path(), finished);
    } catch (IOException e) {
      throw StorageException.toMend("cannot finish the ledger in " + folder.path(), e);
    }
  }

  @Override
  public void close() {
    closeStore();
    try {
      Disk.deleteTree(folder.path());
    } catch (IOException e) {
      throw new StorageException("cannot remove an unfinished ledger", e);
    }
  }

  private void closeStore() {
    if (store != null) {
      store.close();
      store = null;
    }
  }
}
