package io.financechain.server.store.database;

import com.google.protobuf.ByteString;
import com.google.protobuf.CodedInputStream;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.Parser;
import com.google.protobuf.UnsafeByteOperations;
import java.util.Collections;
import java.util.List;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;
import org.rocksdb.ReadOptions;
import org.rocksdb.RocksDBException;
import org.rocksdb.RocksIterator;
import org.rocksdb.Slice;
import org.rocksdb.Snapshot;

/** The database's rows as of the moment at which this was made. Threads may share it. */
public final class Rows implements AutoCloseable {
  private final Database database;
  private final @Nullable Snapshot snapshot;
  private final ReadOptions options;

  public Rows(Database database) {
    this.database = database;
    this.snapshot = database.rocks.getSnapshot();
    this.options = new ReadOptions().setSnapshot(snapshot);
  }

  /** Returns a key's value, or null. */
  public byte @Nullable [] get(Family family, byte[] key) {
    try {
      return database.rocks.get(database.handle(family), options, key);
    } catch (RocksDBException e) {
      throw database.failedToRead(e);
    }
  }

  /**
   * Returns the values of many keys, which is quicker than one by one if they are in order. A null
   * does not show that its key is absent, as RocksJava reports a failed read so too. So this must
   * never look for an idempotency key: a used one would look new.
   */
  public List<byte @Nullable []> getMost(Family family, List<byte[]> keys) {
    try (ReadOptions once = new ReadOptions().setSnapshot(snapshot).setFillCache(false)) {
      return database.rocks.multiGetAsList(
          once, Collections.nCopies(keys.size(), database.handle(family)), keys);
    } catch (RocksDBException e) {
      throw database.failedToRead(e);
    }
  }

  /** Visits the rows from one key up to but without another, while the visitor returns true. */
  public void scan(Family family, byte[] from, byte[] to, BiPredicate<byte[], byte[]> visitor) {
    try (Cursor rows = new Cursor(family, from, to)) {
      byte[] key = rows.key();
      while (key != null && visitor.test(key, rows.value())) {
        key = rows.next();
      }
    }
  }

  /** Goes through the rows from one key up to but without another. */
  public final class Cursor implements AutoCloseable {
    private final Slice bound;
    private final ReadOptions bounded;
    private final RocksIterator rows;

    public Cursor(Family family, byte[] from, byte[] to) {
      this(family, from, to, /* fillsCache= */ true);
    }

    /** A long pass should not fill the cache, or it pushes out all that other reads need. */
    public Cursor(Family family, byte[] from, byte[] to, boolean fillsCache) {
      // The bound keeps RocksDB from wading through deleted rows beyond the range.
      bound = new Slice(to);
      bounded =
          new ReadOptions()
              .setSnapshot(snapshot)
              .setIterateUpperBound(bound)
              .setFillCache(fillsCache);
      rows = database.rocks.newIterator(database.handle(family), bounded);
      rows.seek(from);
    }

    /** Returns the key of the row at which it stands, or null at the end. */
    public byte @Nullable [] key() {
      if (rows.isValid()) {
        return rows.key();
      }
      try {
        rows.status();
        return null;
      } catch (RocksDBException e) {
        throw database.failedToRead(e);
      }
    }

    public byte[] value() {
      return rows.value();
    }

    /** Moves on from a row, and returns the next {@link #key}. */
    public byte @Nullable [] next() {
      rows.next();
      return key();
    }

    /** Moves to the first row at or after a key, and returns its {@link #key}. */
    public byte @Nullable [] ceiling(byte[] key) {
      rows.seek(key);
      return key();
    }

    /** Moves to the last row at or before a key, even one before its range, and returns its key. */
    public byte @Nullable [] floor(byte[] key) {
      rows.seekForPrev(key);
      return key();
    }

    @Override
    public void close() {
      rows.close();
      bounded.close();
      bound.close();
    }
  }

  /** Parses a row, whose bytes the message may share. */
  public static <T> T parse(Parser<T> parser, byte[] value) {
    return parse(parser, UnsafeByteOperations.unsafeWrap(value));
  }

  /** Parses a record, whose bytes the message may share. */
  public static <T> T parse(Parser<T> parser, ByteString value) {
    try {
      CodedInputStream in = value.newCodedInput();
      in.enableAliasing(true);
      T message = parser.parseFrom(in);
      in.checkLastTagWas(0);
      return message;
    } catch (InvalidProtocolBufferException e) {
      throw new StorageException("a stored record is damaged", e);
    }
  }

  @Override
  public void close() {
    options.close();
    database.rocks.releaseSnapshot(snapshot);
  }
}
