package io.financechain.server.store.folder;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.financechain.server.files.Disk;
import io.financechain.server.files.TextFiles;
import io.financechain.server.ledger.Names;
import io.financechain.server.store.database.Remedy;
import io.financechain.server.store.database.StorageException;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A server's folder, which one process uses at a time. */
public final class DataFolder implements AutoCloseable {
  public static final String SIGNING_KEY = "signing-key.pem";

  static final String CLUSTER = "cluster";

  private static final DateTimeFormatter ARCHIVE_TIME =
      DateTimeFormatter.ofPattern("yyyyMMdd'T'HHmmss'Z'", Locale.ROOT).withZone(ZoneOffset.UTC);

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
      throw new StorageException("cannot use the data folder " + path, e)
          .followedBy(". Mend that, or give --data a folder that this user can write to");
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

  public Path ledgersFolder() {
    return path.resolve("ledgers");
  }

  public LedgerFolder ledger(String name) {
    return new LedgerFolder(ledgersFolder().resolve(name));
  }

  /** Begins a ledger that is to take a name, or the place of the one that has it. */
  public Draft draft(String name, NewLedger ledger) {
    return new Draft(ledger("." + name + ".new"), successor(name), ledger);
  }

  /** Gives a finished draft its name, which must be free. */
  public void install(String name) {
    try {
      Disk.move(successor(name), ledger(name).path());
    } catch (IOException e) {
      throw StorageException.toMend("cannot put the ledger " + name + " in its place", e);
    }
    list(name);
  }

  /** Makes an empty ledger under a name that is free. */
  public void create(String name, NewLedger ledger) {
    try (Draft draft = draft(name, ledger)) {
      draft.finish();
    }
    install(name);
  }

  /**
   * Settles what a crash left of a change of ledgers, and returns their names in order.
   *
   * @throws StorageException if a ledger that the folder had is gone
   */
  public List<String> recover() {
    finishDiscards();
    Map<String, String> names = new HashMap<>();
    for (String name : found()) {
      if (ledger(name).exists()) {
        // Two with one id would sign checkpoints that conflict, and take each other's signed
        // requests.
        String twin = names.put(idOf(ledger(name)), name);
        if (twin != null) {
          throw new StorageException(
              ledger(name).path()
                  + " and "
                  + twin
                  + " are copies of one ledger; move one out of "
                  + ledgersFolder());
        }
        try {
          Disk.deleteTree(successor(name));
        } catch (IOException e) {
          throw StorageException.toMend("cannot remove an unfinished ledger", e);
        }
      } else {
        install(name);
      }
    }
    names.values().forEach(this::list);
    for (String listed : listed()) {
      if (!ledger(listed).exists()) {
        throw new StorageException(
            ledger(listed).path()
                + " is missing, though "
                + catalogue()
                + " lists it. "
                + (Files.exists(clusterFolder())
                    ? Advice.of(Remedy.RESTORE, ledger(listed).path())
                    : "Put it back, or use 'restore --add' with a backup of it, or take it off that list"));
      }
    }
    return listed();
  }

  private void finishDiscards() {
    if (!Files.isDirectory(ledgersFolder())) {
      return;
    }
    try (DirectoryStream<Path> discarded = Files.newDirectoryStream(ledgersFolder(), ".*.old")) {
      for (Path folder : discarded) {
        Disk.deleteTree(folder);
      }
    } catch (IOException e) {
      throw StorageException.toMend("cannot remove the rest of a deleted ledger", e);
    }
  }

  private static String idOf(LedgerFolder ledger) {
    try {
      return ledger.readHeader().header().getLedgerId();
    } catch (StorageException e) {
      throw ledger.advise(e);
    }
  }

  /** Returns the names that have a ledger, or a finished draft of one. */
  public List<String> found() {
    if (!Files.exists(ledgersFolder())) {
      return List.of();
    }
    try (Stream<Path> folders = Files.list(ledgersFolder())) {
      return folders
          .filter(Files::isDirectory)
          .map(folder -> folder.getFileName().toString().replaceFirst("^\\.(.*)\\.next$", "$1"))
          .filter(Names::isPlain)
          .distinct()
          .toList();
    } catch (IOException e) {
      throw StorageException.toMend("cannot list the ledgers of " + path, e);
    }
  }

  /** Returns where a node keeps what only a cluster needs. A single server has no such folder. */
  public Path clusterFolder() {
    return path.resolve(CLUSTER);
  }

  /** Refuses a node's folder: changed apart from the other replicas, its ledgers would fork. */
  public void requireNotOfNode(String remedy) {
    if (Files.exists(clusterFolder())) {
      throw new StorageException(path + " belongs to a node of a cluster; " + remedy);
    }
  }

  /** Records that the folder has a ledger, so that its loss is not taken for a first start. */
  public void list(String name) {
    Set<String> names = new TreeSet<>(listed());
    if (names.add(name)) {
      writeCatalogue(names);
    }
  }

  /** Deletes a closed ledger for good. After a crash it is whole and listed again, or gone. */
  public void remove(String name) {
    Set<String> names = new TreeSet<>(listed());
    if (names.remove(name)) {
      writeCatalogue(names);
    }
    discard(name);
  }

  private void writeCatalogue(Set<String> names) {
    try {
      if (names.isEmpty()) {
        Files.delete(catalogue());
        Disk.syncParent(catalogue());
      } else {
        Disk.replace(catalogue(), (String.join("\n", names) + "\n").getBytes(UTF_8));
      }
    } catch (IOException e) {
      throw StorageException.toMend("cannot write " + catalogue(), e);
    }
  }

  private List<String> listed() {
    try {
      if (!Files.exists(catalogue())) {
        return List.of();
      }
      List<String> names =
          TextFiles.readAscii(catalogue())
              .lines()
              .map(String::strip)
              .filter(name -> !name.isEmpty())
              .toList();
      if (names.isEmpty() || !names.stream().allMatch(Names::isPlain)) {
        throw new StorageException(
            catalogue()
                + " is damaged. Give it the name of a ledger on each line, or delete it and a start lists the ledgers that it finds");
      }
      return names;
    } catch (IOException e) {
      throw StorageException.toMend("cannot read " + catalogue(), e);
    }
  }

  private Path catalogue() {
    return path.resolve("catalogue");
  }

  private Path successor(String name) {
    return ledger("." + name + ".next").path();
  }

  /** Returns where the latest witnessed checkpoints are kept. */
  public Path witnessedFolder() {
    return path.resolve("witnessed");
  }

  public Path signingKeyFile() {
    return path.resolve(SIGNING_KEY);
  }

  /** Moves a closed ledger to the archive, and returns its new path within this folder. */
  public String archive(String name, String ledgerId, Instant now) {
    String archived = "archive/" + name + "-" + ARCHIVE_TIME.format(now) + "-" + ledgerId;
    if (Files.exists(path.resolve(archived))) {
      // It was rebuilt a moment ago.
      return archive(name, ledgerId, now.plusSeconds(1));
    }
    try {
      Disk.createFolders(path.resolve("archive"));
      Disk.move(ledger(name).path(), path.resolve(archived));
    } catch (IOException e) {
      throw new StorageException("cannot archive the ledger " + name, e);
    }
    return archived;
  }

  /** Removes a closed ledger. A crash leaves it whole or gone. */
  public void discard(String name) {
    Path discarded = ledger("." + name + ".old").path();
    try {
      Disk.deleteTree(discarded);
      Disk.move(ledger(name).path(), discarded);
      Disk.deleteTree(discarded);
    } catch (IOException e) {
      throw new StorageException("cannot remove the ledger " + name, e);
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
        "the data folder "
            + path
            + " is in use by another FinanceChain process; stop that one, or give --data another folder");
  }
}
