package io.financechain.server.store;

import io.financechain.server.store.database.Database;
import io.financechain.server.store.database.Schema;
import io.financechain.server.store.database.StorageException;
import io.financechain.server.store.index.StoreLimits;
import io.financechain.server.store.v1.MarkRecord;
import io.financechain.server.store.v1.TipRecord;
import io.financechain.v1.Header;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * Makes the stores into which an audit replays. They start empty, and their writes are not synced.
 */
public final class ScratchStores {
  private ScratchStores() {}

  /**
   * Makes one in a folder.
   *
   * @param first the mark from which its derived tables start
   */
  public static Store empty(Path folder, Header header, MarkRecord first) {
    try {
      Files.createDirectories(folder);
    } catch (IOException e) {
      throw new StorageException("cannot make " + folder, e);
    }
    Database database = new Database(folder.resolve("db"), Schema.JOURNAL, Database.Mode.SCRATCH);
    return Store.open(header, database, folder.resolve("index"), first, StoreLimits.DEFAULT);
  }

  /**
   * As {@link #empty}, for a journal that is in a database already. Its commits only derive, and
   * show more and more of that journal. The database stays the caller's to close.
   */
  public static Store deriving(Path folder, Header header, MarkRecord first, Database journal) {
    Store store =
        new Store(
            header,
            journal,
            /* borrowsJournal= */ true,
            folder.resolve("index"),
            first,
            StoreLimits.DEFAULT);
    store.publish(Group.EMPTY, TipRecord.getDefaultInstance());
    store.usedKeys.renewIfDue();
    return store;
  }
}
