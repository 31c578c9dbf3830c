package io.financechain.server.store;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** A server's folder, which one process uses at a time. */
public final class DataFolder implements AutoCloseable {
  private static final DateTimeFormatter ARCHIVE_TIME =
      DateTimeFormatter.ofPattern("yyyyMMdd'T'HHmmss'Z'").withZone(ZoneOffset.UTC);

  /**
   * Closing any channel on a file drops all of this process's locks on it, so none is opened twice.
   */
  private static final Set<Path> LOCKED = ConcurrentHashMap.newKeySet();

  private final Path path;
  private final Path realPath;
  private final @Nullable FileChannel lock;

  private DataFolder(Path path, Path realPath, @Nullable FileChannel lock) {
    this.path = path;
    this.realPath = realPath;
    this.lock = lock;
  }

  /** Takes the folder for this process, and makes it if there is none. */
  public static DataFolder open(Path path) {
    try {
      Disk.createFolders(path);
      return lock(path, false, StandardOpenOption.CREATE, StandardOpenOption.WRITE);
    } catch (IOException e) {
      throw new StorageException("cannot use the data folder " + path, e);
    }
  }

  /** Takes a stopped server's folder without writing to it. No server can start on it meanwhile. */
  public static DataFolder openToRead(Path path) {
    if (!Files.isDirectory(path.resolve("ledgers"))) {
      throw new StorageException(path + " is not a FinanceChain data folder");
    }
    try {
      // A copy may lack the lock file, but a folder in use never does.
      return Files.exists(path.resolve("lock"))
          ? lock(path, true, StandardOpenOption.READ)
          : new DataFolder(path, path.toRealPath(), null);
    } catch (IOException e) {
      throw new StorageException("cannot read the data folder " + path, e);
    }
  }

  /**
   * Returns whether a path is a ledger's own folder, and not where a server could be running it.
   */
  public static boolean isArchived(Path path) {
    Path parent = path.toAbsolutePath().normalize().getParent();
    return Files.exists(new LedgerFolder(path).markFile())
        && (parent == null || !parent.endsWith("ledgers"));
  }

  private static DataFolder lock(Path path, boolean shared, StandardOpenOption... options)
      throws IOException {
    Path realPath = path.toRealPath();
    if (!LOCKED.add(realPath)) {
      throw inUse(path);
    }
    try {
      FileChannel lock = FileChannel.open(path.resolve("lock"), options);
      if (lock.tryLock(0, Long.MAX_VALUE, shared) == null) {
        lock.close();
        throw inUse(path);
      }
      return new DataFolder(path, realPath, lock);
    } catch (IOException | StorageException e) {
      LOCKED.remove(realPath);
      throw e;
    }
  }

  public LedgerFolder ledger(String name) {
    return new LedgerFolder(path.resolve("ledgers").resolve(name));
  }

  public Path signingKeyFile() {
    return path.resolve("signing-key.pem");
  }

  /** Moves a closed ledger to the archive, and returns its new path within this folder. */
  public String archive(String name, String ledgerId, Instant now) {
    String archived = "archive/" + name + "-" + ARCHIVE_TIME.format(now) + "-" + ledgerId;
    try {
      Disk.createFolders(path.resolve("archive"));
      Disk.move(ledger(name).path(), path.resolve(archived));
    } catch (IOException e) {
      throw new StorageException("cannot archive the ledger " + name, e);
    }
    return archived;
  }

  /** Removes a closed ledger that holds nothing. A crash leaves it whole or gone. */
  public void discard(String name) {
    Path discarded = ledger("." + name + ".old").path();
    try {
      Disk.deleteTree(discarded);
      Disk.move(ledger(name).path(), discarded);
      Disk.deleteTree(discarded);
    } catch (IOException e) {
      throw new StorageException("cannot remove the empty ledger " + name, e);
    }
  }

  @Override
  public void close() {
    if (lock == null) {
      return;
    }
    try {
      lock.close();
    } catch (IOException e) {
      throw new StorageException("cannot unlock " + path, e);
    } finally {
      LOCKED.remove(realPath);
    }
  }

  private static StorageException inUse(Path path) {
    return new StorageException(
        "the data folder " + path + " is in use by another FinanceChain process");
  }
}
