package io.financechain.server.store.index;

import com.google.common.util.concurrent.ThreadFactoryBuilder;
import io.financechain.server.files.Disk;
import io.financechain.server.store.database.Database;
import io.financechain.server.store.database.Rows;
import io.financechain.server.store.database.Schema;
import io.financechain.server.store.database.SortedRun;
import io.financechain.server.store.database.StorageException;
import io.financechain.server.store.v1.MarkRecord;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Takes derived rows to disk, away from the commits. Only the committing thread calls it.
 *
 * <p>Changes gather in a tail. A full tail is sealed, and another thread writes it as one sorted
 * run, with its mark, while the next one fills. The database has no log: a run is there whole or
 * not at all, and a start replays the journal from the last mark.
 */
final class WriteBehind implements AutoCloseable {
  private final Path folder;
  private final Consumer<Throwable> onFault;
  private final ThreadPoolExecutor writer =
      new ThreadPoolExecutor(
          0,
          1,
          10,
          TimeUnit.SECONDS,
          new LinkedBlockingQueue<>(),
          new ThreadFactoryBuilder().setNameFormat("write-behind").setDaemon(true).build());

  /** Made by the first run, so that a small ledger needs none. */
  private volatile @Nullable Database database;

  private @Nullable StoredRows stored;
  private @Nullable Run sealed;
  private Tail open = new Tail();
  private @Nullable Tail spare;

  private record Run(Tail tail, CompletableFuture<StoredRows> written) {}

  /** The listener hears at once of a run that fails; the next call that needs it throws too. */
  WriteBehind(Path folder, Consumer<Throwable> onFault) {
    this.folder = folder;
    this.onFault = onFault;
    if (Files.exists(folder)) {
      database = new Database(folder, Schema.INDEX, Database.Mode.UNLOGGED);
      try (Rows rows = new Rows(database)) {
        MarkRecord mark = Marks.of(rows);
        stored = new StoredRows(database, mark == null ? 0 : mark.getSequence());
      } catch (RuntimeException e) {
        close();
        throw e;
      }
    }
  }

  /** Returns the database, or null if nothing was ever written to it. */
  @Nullable Database database() {
    return database;
  }

  void add(RowChanges changes) {
    open.addAll(changes);
  }

  int openRows() {
    return open.keyCount();
  }

  long openBytes() {
    return open.end();
  }

  /** Returns all rows as they are now, for the caller to close. */
  IndexRows rows() {
    if (sealed != null && sealed.written.isDone()) {
      awaitRun();
    }
    return new IndexRows(stored, sealed == null ? List.of(open) : List.of(sealed.tail, open));
  }

  /** Begins to write what has gathered. It waits for the run before, which bounds the tail. */
  void seal(MarkRecord mark) {
    awaitRun();
    Tail full = open;
    RowChanges marking = new RowChanges();
    marking.add(RowChanges.PUT, Table.MARK.key(), mark.toByteArray());
    full.addAll(marking);
    if (spare != null && spare.readers.get() == 0) {
      open = spare;
      open.clear();
    } else {
      open = new Tail();
    }
    spare = null;
    sealed = new Run(full, CompletableFuture.supplyAsync(() -> writeOrReport(full, mark), writer));
  }

  /** Returns once all that was sealed is on disk. */
  void awaitRun() {
    if (sealed == null) {
      return;
    }
    StoredRows written = StorageException.await(sealed.written);
    if (stored != null) {
      stored.release();
    }
    stored = written;
    spare = sealed.tail;
    sealed = null;
  }

  /** Gives back the memory that it keeps for the next tail. */
  void dropSpare() {
    spare = null;
  }

  /** No rows that it gave may be open. What is not sealed is left to the next start. */
  @Override
  public void close() {
    if (sealed != null && sealed.written.handle((rows, failure) -> failure == null).join()) {
      awaitRun();
    }
    writer.shutdown();
    if (stored != null) {
      stored.release();
      stored = null;
    }
    if (database != null) {
      database.close();
    }
  }

  private StoredRows writeOrReport(Tail tail, MarkRecord mark) {
    try {
      return new StoredRows(write(tail), mark.getSequence());
    } catch (RuntimeException | Error e) {
      onFault.accept(e);
      throw e;
    }
  }

  private Database write(Tail tail) {
    Database into = database != null ? database : create();
    try (SortedRun run = new SortedRun(into)) {
      KeyOrder.forEachChange(tail, change -> tail.writeTo(run, change));
      run.finish();
    }
    return into;
  }

  /** It gets its name only when it is whole, so that a crash leaves no half of a database. */
  private Database create() {
    Path draft = folder.resolveSibling(folder.getFileName() + ".new");
    try {
      Disk.deleteTree(draft);
      new Database(draft, Schema.INDEX, Database.Mode.CREATE).close();
      Disk.move(draft, folder);
    } catch (IOException e) {
      throw new StorageException("cannot make " + folder, e);
    }
    Database made = new Database(folder, Schema.INDEX, Database.Mode.UNLOGGED);
    database = made;
    return made;
  }
}
