package io.financechain.server.cluster.raft;

import com.google.protobuf.CodedInputStream;
import io.financechain.server.files.Disk;
import io.financechain.server.store.database.StorageException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.CRC32C;

/**
 * A group's log on disk, before Ratis opens it.
 *
 * <p>A segment is a header, then records of a varint length, an entry and a CRC-32C. Ratis fills
 * the open one with zeros ahead of its writes, and so takes a write that a crash tore for damage.
 */
public record LogFiles(Path folder) {
  private static final String OPEN = "log_inprogress_";
  private static final int HEADER_BYTES = 8;
  private static final int SECTOR_BYTES = 512;
  private static final String VOTERS = "raft-meta.conf";

  /** What follows the whole records of an open segment. */
  private record Tail(long nextIndex, int start, boolean isTorn) {
    static Tail of(Path segment) throws IOException {
      byte[] bytes = Files.readAllBytes(segment);
      long index = Long.parseLong(segment.getFileName().toString().substring(OPEN.length()));
      int start = HEADER_BYTES;
      int end = endOfRecord(bytes, start);
      for (; isWhole(bytes, start, end); end = endOfRecord(bytes, start)) {
        start = end;
        index++;
      }
      return new Tail(index, start, hasUnwrittenSector(bytes, start, end));
    }
  }

  void delete() throws IOException {
    for (Path segment : named("log_")) {
      Files.delete(segment);
      Disk.syncParent(segment);
    }
  }

  /** Deletes all but the vote: the entries, and the voters that they named. */
  public void forget() throws IOException {
    delete();
    Files.deleteIfExists(folder.resolve(VOTERS));
    Disk.syncParent(folder.resolve(VOTERS));
  }

  /** Returns the index of the last whole entry, or -1. */
  public long lastIndex() throws IOException {
    long last = -1;
    for (Path segment : named("log_")) {
      String name = segment.getFileName().toString();
      last =
          Math.max(
              last,
              name.startsWith(OPEN)
                  ? Tail.of(segment).nextIndex() - 1
                  : Long.parseLong(name.substring(name.indexOf('-') + 1)));
    }
    return last;
  }

  /**
   * Cuts off a torn write, and syncs the rest: Ratis takes all that it finds as being on disk.
   *
   * @param applied the index of an entry that is known to have been synced, or -1
   */
  void recover(long applied) throws IOException {
    for (Path segment : named(OPEN)) {
      Tail tail = Tail.of(segment);
      if (tail.nextIndex() <= applied) {
        throw new StorageException(segment + " is damaged or cut off at entry " + tail.nextIndex());
      }
      try (FileChannel file = FileChannel.open(segment, StandardOpenOption.WRITE)) {
        if (tail.isTorn()) {
          file.truncate(tail.start());
        }
        file.force(true);
      }
      Disk.syncParent(segment);
    }
  }

  private List<Path> named(String prefix) throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      return files.filter(file -> file.getFileName().toString().startsWith(prefix)).toList();
    }
  }

  /** Returns where a record says that it ends, or the file's end if that comes first. */
  private static int endOfRecord(byte[] bytes, int start) {
    if (start >= bytes.length) {
      return start;
    }
    CodedInputStream record = CodedInputStream.newInstance(bytes, start, bytes.length - start);
    try {
      long length = Integer.toUnsignedLong(record.readRawVarint32());
      return (int)
          Math.min(bytes.length, start + record.getTotalBytesRead() + length + Integer.BYTES);
    } catch (IOException noLength) {
      return start;
    }
  }

  private static boolean isWhole(byte[] bytes, int start, int end) {
    int checked = end - start - Integer.BYTES;
    if (checked <= 0) {
      return false;
    }
    CRC32C crc = new CRC32C();
    crc.update(bytes, start, checked);
    return (int) crc.getValue() == ByteBuffer.wrap(bytes).getInt(start + checked);
  }

  /** A disk writes a sector whole or not at all. Any other fault is left for Ratis to report. */
  private static boolean hasUnwrittenSector(byte[] bytes, int start, int end) {
    for (int from = start; from < end; ) {
      int to = Math.min(bytes.length, (from / SECTOR_BYTES + 1) * SECTOR_BYTES);
      if (IntStream.range(from, to).allMatch(at -> bytes[at] == 0)) {
        return true;
      }
      from = to;
    }
    return false;
  }
}
