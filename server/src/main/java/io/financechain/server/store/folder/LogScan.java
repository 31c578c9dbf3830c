package io.financechain.server.store.folder;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;

/**
 * How much of a write-ahead log or a manifest is sound.
 *
 * <p>Each record of a write-ahead log is one write. It begins with RocksDB's number for its first
 * change and the count of its changes, and the numbers run on from log to log. A write is synced
 * before the next begins, so a power cut can tear only the very last.
 */
final class LogScan {
  private static final int WRITE_HEADER_BYTES = Long.BYTES + Integer.BYTES;

  final Path file;
  private final long size;
  private final boolean manifest;

  /** The number that follows the writes of the logs before this one, or 0. */
  private final long floor;

  private long soundBytes;
  private boolean broken;
  private boolean writesFollowDamage;
  private long first;
  private long next;

  private LogScan(Path file, boolean manifest, long floor) throws IOException {
    this.file = file;
    this.size = Files.size(file);
    this.manifest = manifest;
    this.floor = floor;
    this.next = floor;
  }

  static LogScan ofManifest(Path file) throws IOException {
    return new LogScan(file, true, 0).read(record -> {});
  }

  /** Scans a write-ahead log, given {@link #next} of the one before it, or 0. */
  static LogScan ofWrites(Path file, long floor) throws IOException {
    return new LogScan(file, false, floor).read(record -> {});
  }

  /** Writes a sound file with a log's whole writes, or a manifest's records before any damage. */
  void copyUsable(Path to) throws IOException {
    try (LogFile.Writer copy = new LogFile.Writer(to)) {
      new LogScan(file, manifest, floor).read(record -> copy.add(record.bytes()));
    }
  }

  @CanIgnoreReturnValue
  private LogScan read(LogFile.Visitor usable) throws IOException {
    LogFile.read(
        file,
        record -> {
          broken |= !record.adjacent();
          if (manifest ? record.whole() && !broken : takeWrite(record)) {
            usable.visit(record);
            soundBytes = broken ? soundBytes : record.end();
          } else {
            broken = true;
          }
        });
    return this;
  }

  private boolean takeWrite(LogFile.Found write) {
    // A sector that was never written may hold what an older log left there.
    if (write.bytes().limit() < WRITE_HEADER_BYTES || write.bytes().getLong(0) < next) {
      return false;
    }
    long number = write.bytes().getLong(0);
    broken |= first != 0 && number != next;
    writesFollowDamage |= broken && (write.whole() || number != next);
    if (write.whole()) {
      first = first == 0 ? number : first;
      next = number + Integer.toUnsignedLong(write.bytes().getInt(Long.BYTES));
    }
    return write.whole();
  }

  boolean isSound() {
    return soundBytes == size;
  }

  boolean hasWrites() {
    return first != 0;
  }

  /** Returns whether a write was begun after the damage, which therefore is in a synced one. */
  boolean writesFollowDamage() {
    return writesFollowDamage;
  }

  /** Returns whether its first write is the one after the last of the logs before it. */
  boolean followsOn() {
    return first == floor;
  }

  /** Returns the number that follows its writes and those of the logs before it. */
  long next() {
    return next;
  }

  String describeDamage() {
    return file + " is cut off or has a checksum mismatch at byte " + soundBytes;
  }

  /** Cuts off, for good, all from the first damage on. */
  void truncate() throws IOException {
    try (FileChannel channel = FileChannel.open(file, StandardOpenOption.WRITE)) {
      channel.truncate(soundBytes);
      channel.force(true);
    }
  }
}
