package io.financechain.server.store.folder;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.google.common.base.Strings;
import io.financechain.server.store.database.Remedy;
import io.financechain.server.store.database.StorageException;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The write-ahead logs and the manifest of a database that is not open, each read to its end. */
final class Logs {
  /** RocksDB's words for a log that the manifest names, and that is missing or shorter. */
  private static final Pattern SHORT_LOG =
      Pattern.compile("WAL (?:with |\\()log number: (\\d+)(?:\\) in MANIFEST is (\\d+) bytes)?");

  private final Path folder;
  private final List<LogScan> writeAhead = new ArrayList<>();
  private final @Nullable LogScan manifest;

  Logs(Path folder) throws IOException {
    this.folder = folder;
    long next = 0;
    for (Path file : numbered(folder, "log")) {
      LogScan log = LogScan.ofWrites(file, next);
      writeAhead.add(log);
      next = log.next();
    }
    // If this names no manifest, RocksDB says so.
    String current = Files.readString(folder.resolve("CURRENT"), ISO_8859_1).strip();
    manifest =
        current.matches("MANIFEST-\\d+") ? LogScan.ofManifest(folder.resolve(current)) : null;
  }

  /** Returns a database's files of one kind, oldest first. */
  static List<Path> numbered(Path folder, String extension) throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      return files
          .filter(file -> file.getFileName().toString().matches("\\d{1,18}\\." + extension))
          .sorted(Comparator.comparingLong(Logs::number))
          .toList();
    }
  }

  private static long number(Path file) {
    String name = file.getFileName().toString();
    return Long.parseLong(name.substring(0, name.indexOf('.')));
  }

  /** Returns those that are not sound to their end. */
  List<LogScan> damaged() {
    return Stream.concat(writeAhead.stream(), Stream.ofNullable(manifest))
        .filter(log -> !log.isSound())
        .toList();
  }

  /** Fills an empty folder with links to the sound files, and what is usable of the others. */
  void fillStandIn(Path standIn) throws IOException {
    for (LogScan log : damaged()) {
      log.copyUsable(standIn.resolve(log.file.getFileName()));
    }
    try (Stream<Path> files = Files.list(folder)) {
      for (Path file : files.toList()) {
        Path link = standIn.resolve(file.getFileName());
        if (!Files.exists(link)) {
          Files.createSymbolicLink(link, file.toAbsolutePath());
        }
      }
    }
  }

  /**
   * Gives a stand-in the log that RocksDB has complained of, at full length. The rest is zeros,
   * which RocksDB passes over. Returns false if the complaint is of something else.
   */
  boolean pad(Path standIn, String complaint) throws IOException {
    Matcher wanted = SHORT_LOG.matcher(complaint);
    if (!wanted.find()) {
      return false;
    }
    Path log = standIn.resolve(Strings.padStart(wanted.group(1), 6, '0') + ".log");
    long size = wanted.group(2) == null ? 0 : Long.parseLong(wanted.group(2));
    if (Files.exists(log) && Files.size(log) >= size) {
      return false;
    }
    if (Files.isSymbolicLink(log)) {
      Path real = Files.readSymbolicLink(log);
      Files.delete(log);
      Files.copy(real, log);
    }
    try (OutputStream out =
        Files.newOutputStream(
            log, StandardOpenOption.CREATE, StandardOpenOption.APPEND, LinkOption.NOFOLLOW_LINKS)) {
      out.write(new byte[Math.toIntExact(size - Files.size(log))]);
    }
    return true;
  }

  /**
   * Throws if a write is missing that was not the last.
   *
   * @param oldestNeeded the number of the first log with writes that are in no table yet
   */
  void requireNoGap(long oldestNeeded) {
    LogScan lastWritten = null;
    LogScan lastDamaged = null;
    for (LogScan log : needed(oldestNeeded)) {
      if (log.writesFollowDamage()) {
        throw gap(log.describeDamage());
      }
      if (log.hasWrites() && !log.followsOn()) {
        if (lastDamaged != null) {
          throw gap(lastDamaged.describeDamage());
        }
        if (lastWritten != null) {
          throw gap("writes are missing between " + lastWritten.file + " and " + log.file);
        }
      }
      lastWritten = log.hasWrites() ? log : lastWritten;
      lastDamaged = log.isSound() ? lastDamaged : log;
    }
  }

  /** RocksDB begins a new log before it gives up an old one, so it never is without. */
  void requireAny(long oldestNeeded) {
    if (needed(oldestNeeded).isEmpty()) {
      throw new StorageException(
          "the write-ahead log (*.log) is missing from " + folder, Remedy.FORCE);
    }
  }

  private List<LogScan> needed(long oldest) {
    return writeAhead.stream().filter(log -> number(log.file) >= oldest).toList();
  }

  private static StorageException gap(String where) {
    return new StorageException(where + ", and later writes follow", Remedy.FORCE);
  }
}
