package io.financechain.server.store.database;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.rocksdb.EnvOptions;
import org.rocksdb.IngestExternalFileOptions;
import org.rocksdb.Options;
import org.rocksdb.RocksDBException;
import org.rocksdb.SstFileWriter;

/**
 * Rows in the order of their keys, written as one table file that a database then takes in whole.
 * It passes neither a log nor a write buffer.
 */
public final class SortedRun implements AutoCloseable {
  private final Database database;
  private final Path file;
  private final EnvOptions environment = new EnvOptions();
  private final Options options;
  private final SstFileWriter writer;

  private final ByteBuffer key = Passages.KEYS.get();
  private final ByteBuffer value = Passages.VALUES.get();

  /** A database can have one at a time. */
  public SortedRun(Database database) {
    this.database = database;
    this.file = database.folder.resolve("run.new");
    this.options = database.tableOptions(Family.DERIVED);
    this.writer = new SstFileWriter(environment, options);
    try {
      // After a crash this name may be a second one of a table that is in use.
      Files.deleteIfExists(file);
      writer.open(file.toString());
    } catch (IOException | RocksDBException e) {
      close();
      throw failed(e);
    }
  }

  /** Sets a row whose key and value follow each other in an array. */
  public void put(byte[] bytes, int from, int keyLength, int valueLength) {
    key.clear().put(bytes, from, keyLength).flip();
    value.clear().put(bytes, from + keyLength, valueLength).flip();
    try {
      writer.put(key, value);
    } catch (RocksDBException e) {
      throw failed(e);
    }
  }

  /** Adds bytes to the end of a row. */
  public void append(byte[] row, byte[] bytes) {
    try {
      writer.merge(row, bytes);
    } catch (RocksDBException e) {
      throw failed(e);
    }
  }

  public void delete(byte[] row) {
    try {
      writer.delete(row);
    } catch (RocksDBException e) {
      throw failed(e);
    }
  }

  /** Returns once the database has it on disk. After a crash it has all of it, or none. */
  public void finish() {
    try (IngestExternalFileOptions moving =
        new IngestExternalFileOptions().setMoveFiles(true).setWriteGlobalSeqno(false)) {
      writer.finish();
      // The writer has dropped it from the system's cache, and it will soon be read.
      Scrub.verify(file);
      database.rocks.ingestExternalFile(
          database.handle(Family.DERIVED), List.of(file.toString()), moving);
    } catch (RocksDBException e) {
      throw failed(e);
    }
  }

  @Override
  public void close() {
    writer.close();
    options.close();
    environment.close();
  }

  private StorageException failed(Exception cause) {
    return new StorageException("cannot write " + file, cause);
  }
}
