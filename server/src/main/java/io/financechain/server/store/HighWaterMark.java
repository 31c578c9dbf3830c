package io.financechain.server.store;

import io.financechain.server.files.Disk;
import io.financechain.server.store.database.Remedy;
import io.financechain.server.store.database.StorageException;
import io.financechain.server.store.v1.TipRecord;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.zip.CRC32C;

/**
 * The number of commits that were acknowledged, kept outside the database. RocksDB cannot tell a
 * log that was cut off from one that ends there; this can.
 *
 * <p>It is written after the commit's sync and before any reply, but is not synced itself, so a
 * power cut can leave it behind the database, or blank. It is never ahead of a sound one.
 */
public final class HighWaterMark implements AutoCloseable {
  private static final int BYTES = 2 * Long.BYTES + Integer.BYTES;

  private final Path file;
  private final FileChannel channel;

  /** Opens it at a start, which serves all that the database has and so acknowledges it. */
  HighWaterMark(Path file, TipRecord tip) {
    this.file = file;
    try {
      this.channel = FileChannel.open(file, StandardOpenOption.WRITE);
    } catch (IOException e) {
      throw new StorageException("cannot open " + file, e);
    }
    try {
      write(tip);
      channel.truncate(BYTES);
    } catch (IOException e) {
      close();
      throw new StorageException("cannot write " + file, e);
    }
  }

  public static void create(Path file) throws IOException {
    Disk.create(file, encode(0, 0).array());
  }

  /** Refuses a database that lacks a commit that was acknowledged. */
  public static void check(Path file, TipRecord tip) {
    if (isBlank(file)) {
      return;
    }
    ByteBuffer mark = ByteBuffer.wrap(read(file));
    if (mark.remaining() != BYTES
        || !mark.equals(encode(mark.getLong(0), mark.getLong(Long.BYTES)))) {
      throw new StorageException(file + " is damaged", Remedy.FORCE);
    }
    if (tip.getCommits() < mark.getLong(0) || tip.getSequence() < mark.getLong(Long.BYTES)) {
      throw new StorageException(
          "acknowledged writes are missing: %s records %s commits up to transaction %s, and the database has fewer, up to transaction %s"
              .formatted(file, mark.getLong(0), mark.getLong(Long.BYTES), tip.getSequence()),
          Remedy.FORCE);
    }
  }

  /** Returns whether it is empty or all zeros, as a file that was not synced can be left. */
  public static boolean isBlank(Path file) {
    byte[] mark = read(file);
    return Arrays.equals(mark, new byte[mark.length]);
  }

  private static byte[] read(Path file) {
    try {
      return Files.readAllBytes(file);
    } catch (IOException e) {
      throw new StorageException("cannot read the count of acknowledged writes", e, Remedy.FORCE);
    }
  }

  void advance(TipRecord tip) {
    try {
      write(tip);
    } catch (IOException e) {
      throw new StorageException("cannot write " + file, e);
    }
  }

  private void write(TipRecord tip) throws IOException {
    ByteBuffer mark = encode(tip.getCommits(), tip.getSequence());
    while (mark.hasRemaining()) {
      channel.write(mark, mark.position());
    }
  }

  @Override
  public void close() {
    try {
      channel.close();
    } catch (IOException e) {
      throw new StorageException("cannot close " + file, e);
    }
  }

  private static ByteBuffer encode(long commits, long sequence) {
    ByteBuffer mark = ByteBuffer.allocate(BYTES).putLong(commits).putLong(sequence);
    CRC32C checksum = new CRC32C();
    checksum.update(mark.array(), 0, mark.position());
    return mark.putInt((int) checksum.getValue()).flip();
  }
}
