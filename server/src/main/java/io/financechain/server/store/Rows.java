package io.financechain.server.store;

import com.google.protobuf.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.Parser;
import com.google.protobuf.UnsafeByteOperations;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;
import org.rocksdb.ReadOptions;
import org.rocksdb.RocksDBException;
import org.rocksdb.RocksIterator;
import org.rocksdb.Slice;
import org.rocksdb.Snapshot;

/** The database's rows as of the moment at which this was made. Threads may share it. */
final class Rows implements AutoCloseable {
  private final Database database;
  private final @Nullable Snapshot snapshot;
  private final ReadOptions options;

  Rows(Database database) {
    this.database = database;
    this.snapshot = database.rocks.getSnapshot();
    this.options = new ReadOptions().setSnapshot(snapshot);
  }

  /**
   * Returns a key's value, or null. There is no multi-get here on purpose: RocksJava's
   * multiGetAsList reports a failed read as an absent key, which would make a used idempotency key
   * look new.
   */
  byte @Nullable [] get(Family family, byte[] key) {
    try {
      return database.rocks.get(database.handle(family), options, key);
    } catch (RocksDBException e) {
      throw database.failedToRead(e);
    }
  }

  /** Visits the rows from one key up to but without another, while the visitor returns true. */
  void scan(Family family, byte[] from, byte[] to, BiPredicate<byte[], byte[]> visitor) {
    // The bound keeps RocksDB from wading through deleted rows beyond the range.
    try (Slice bound = new Slice(to);
        ReadOptions bounded = new ReadOptions().setSnapshot(snapshot).setIterateUpperBound(bound);
        RocksIterator rows = database.rocks.newIterator(database.handle(family), bounded)) {
      rows.seek(from);
      while (rows.isValid() && visitor.test(rows.key(), rows.value())) {
        rows.next();
      }
      rows.status();
    } catch (RocksDBException e) {
      throw database.failedToRead(e);
    }
  }

  static <T> T parse(Parser<T> parser, byte[] value) {
    return parse(parser, UnsafeByteOperations.unsafeWrap(value));
  }

  static <T> T parse(Parser<T> parser, ByteString value) {
    try {
      return parser.parseFrom(value);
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
