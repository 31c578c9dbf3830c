package io.financechain.server.store.folder;

import static com.google.common.base.Preconditions.checkState;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.financechain.server.files.Disk;
import io.financechain.server.files.TextFiles;
import io.financechain.server.json.Json;
import io.financechain.server.json.Messages;
import io.financechain.server.refusal.RefusalException;
import io.financechain.server.store.HighWaterMark;
import io.financechain.server.store.Store;
import io.financechain.server.store.Tip;
import io.financechain.server.store.database.Database;
import io.financechain.server.store.database.Remedy;
import io.financechain.server.store.database.RowBatch;
import io.financechain.server.store.database.Schema;
import io.financechain.server.store.database.Scrub;
import io.financechain.server.store.database.StorageException;
import io.financechain.server.store.index.Marks;
import io.financechain.server.store.index.StoreLimits;
import io.financechain.v1.Checkpoint;
import io.financechain.v1.Header;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The files of one ledger. */
public record LedgerFolder(Path path) {
  private static final Logger LOG = LoggerFactory.getLogger(LedgerFolder.class);

  /** Makes an empty ledger. */
  public void create(NewLedger ledger) {
    try {
      Disk.createFolders(path);
      HeaderFile.create(headerFile(), ledger.header());
      HighWaterMark.create(markFile());
      try (Database database =
              new Database(databaseFolder(), Schema.JOURNAL, Database.Mode.CREATE);
          RowBatch batch = new RowBatch(database)) {
        Tip.begin(ledger.header(), ledger.apiLevel(), ledger.beginsStrict(), batch);
        batch.write();
      }
    } catch (IOException | StorageException e) {
      throw StorageException.toMend("cannot make a ledger in " + path, e);
    }
  }

  /** Opens it to serve. If it is not whole, this throws a {@link StorageException} with advice. */
  public Store open(StoreLimits limits) {
    try {
      HeaderFile file = readHeader();
      checkState(!file.isOfFormatOne(), "%s has not been migrated", path);
      boolean scrubbed;
      // Opened to write, RocksDB deletes its logs and stray tables, which are the evidence.
      try (Inspection files = new Inspection(this, file, Database.Mode.READ);
          StoppedDatabase index = stoppedIndex()) {
        files.requireWhole();
        List<Database> databases =
            index == null ? List.of(files.database) : List.of(files.database, index.database);
        scrubbed = Scrub.isBrief(databases);
        if (scrubbed) {
          databases.forEach(Scrub::check);
        }
        files.signsOfPowerCut().forEach(LOG::warn);
        files.dropTornWrites();
        if (index != null) {
          index.dropTornWrites();
        } else {
          dropIndex();
        }
      }
      Store store = open(file.header(), Database.Mode.WRITE, limits);
      if (!scrubbed) {
        store.scrubMeanwhile(this::advise);
      }
      return store;
    } catch (StorageException e) {
      throw advise(e);
    }
  }

  Store open(Header header, Database.Mode mode, StoreLimits limits) {
    Database database = new Database(databaseFolder(), Schema.JOURNAL, mode);
    Store store = Store.open(header, database, indexFolder(), Marks.first(header, limits), limits);
    try {
      if (mode == Database.Mode.WRITE) {
        store.acknowledgeIn(markFile());
      }
      return store;
    } catch (RuntimeException e) {
      store.close();
      throw e;
    }
  }

  public boolean exists() {
    return Files.exists(path);
  }

  /** Adds what to do about a failure of these files, which depends on whose they are. */
  public StorageException advise(StorageException failure) {
    if (failure.remedy == Remedy.STATED) {
      return failure;
    }
    return new StorageException(
        Remedy.STATED,
        failure.getMessage() + ". " + Advice.of(failure.remedy, path),
        failure.getCause());
  }

  /** Keeps the checkpoint by which another server has vouched for this copy of its ledger. */
  public void keepCheckpoint(Checkpoint checkpoint) {
    // One name for the draft, so that kills leave no heap of them.
    Path draft = path.resolve("checkpoint.new");
    try {
      Files.deleteIfExists(draft);
      Disk.create(draft, (Json.print(checkpoint) + "\n").getBytes(UTF_8));
      boolean isFirst = !Files.exists(checkpointFile());
      Files.move(draft, checkpointFile(), StandardCopyOption.ATOMIC_MOVE);
      if (isFirst) {
        Disk.syncParent(checkpointFile());
      }
    } catch (IOException e) {
      throw StorageException.toMend("cannot write " + checkpointFile(), e);
    }
  }

  /** Makes it a ledger of its own, if it was another server's copy. */
  public void dropCheckpoint() {
    try {
      if (Files.deleteIfExists(checkpointFile())) {
        Disk.syncParent(checkpointFile());
        LOG.info(
            "The copy in {} is now the ledger itself, and 'follow' cannot go on with it", path);
      }
    } catch (IOException e) {
      throw StorageException.toMend("cannot remove " + checkpointFile(), e);
    }
  }

  /** Returns the checkpoint that was kept last, or null if none was. */
  public @Nullable Checkpoint keptCheckpoint() {
    try {
      return Files.exists(checkpointFile())
          ? Messages.parse(TextFiles.read(checkpointFile()), Checkpoint.newBuilder()).build()
          : null;
    } catch (IOException | RefusalException e) {
      throw new StorageException("cannot read " + checkpointFile(), e);
    }
  }

  HeaderFile readHeader() {
    return HeaderFile.read(headerFile());
  }

  /**
   * Opens the database of the derived tables only to read. It returns null if there is none, or if
   * another version has laid it out.
   */
  @Nullable StoppedDatabase stoppedIndex() {
    if (!Files.exists(indexFolder())) {
      return null;
    }
    try {
      StoppedDatabase index = new StoppedDatabase(indexFolder(), Schema.INDEX, Database.Mode.READ);
      boolean isUsable = false;
      try {
        isUsable = !Marks.isOfAnotherLayout(index.rows);
        return isUsable ? index : null;
      } finally {
        if (!isUsable) {
          index.close();
        }
      }
    } catch (StorageException e) {
      throw e.ofDerivedData();
    }
  }

  /** It loses its name first, so that a crash leaves no half of a database. */
  private void dropIndex() {
    Path old = path.resolve("index.old");
    try {
      Disk.deleteTree(old);
      if (Files.exists(indexFolder())) {
        LOG.info("The index in {} is of another version, and is made anew", path);
        Disk.move(indexFolder(), old);
        Disk.deleteTree(old);
      }
    } catch (IOException e) {
      throw StorageException.toMend("cannot remove " + indexFolder(), e);
    }
  }

  Path databaseFolder() {
    return path.resolve("db");
  }

  Path markFile() {
    return path.resolve("acknowledged");
  }

  private Path checkpointFile() {
    return path.resolve("checkpoint.json");
  }

  private Path indexFolder() {
    return path.resolve("index");
  }

  private Path headerFile() {
    return path.resolve("header.json");
  }
}
