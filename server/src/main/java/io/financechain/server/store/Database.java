package io.financechain.server.store;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.google.common.math.IntMath;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.EnumMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.TimeUnit;
import org.rocksdb.BlockBasedTableConfig;
import org.rocksdb.BloomFilter;
import org.rocksdb.Cache;
import org.rocksdb.ColumnFamilyDescriptor;
import org.rocksdb.ColumnFamilyHandle;
import org.rocksdb.ColumnFamilyOptions;
import org.rocksdb.CompressionType;
import org.rocksdb.DBOptions;
import org.rocksdb.DataBlockIndexType;
import org.rocksdb.FlushOptions;
import org.rocksdb.LRUCache;
import org.rocksdb.MutableColumnFamilyOptions;
import org.rocksdb.MutableDBOptions;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;
import org.rocksdb.RocksObject;
import org.rocksdb.WALRecoveryMode;
import org.rocksdb.WriteBufferManager;
import org.rocksdb.WriteOptions;

/** An open RocksDB with its settings. Using it after {@link #close} crashes the process. */
final class Database implements AutoCloseable {
  /** How a database is opened. */
  enum Mode {
    /** A new one, whose writes are synced. */
    CREATE,
    /** An existing one, whose writes are synced. */
    WRITE,
    /** An existing one that no process is writing. */
    READ,
    /** As READ, but it opens even if some table files cannot be read. */
    SALVAGE,
    /** A new one that need not outlive the process. */
    SCRATCH
  }

  private static final long MEBIBYTE = 1 << 20;
  private static final long ALL_WRITE_BUFFERS_BYTES = 384 * MEBIBYTE;
  private static final long MAX_WRITE_BUFFER_BYTES = 24 * MEBIBYTE;
  private static final long MIN_LOG_BYTES = 8 * MEBIBYTE;

  /** Bounds the work of a restart after a crash. */
  private static final long MAX_LOG_BYTES = 64 * MEBIBYTE;

  final Path folder;
  final RocksDB rocks;
  final WriteOptions writeOptions;
  private final Path standIn;
  private final Map<Family, ColumnFamilyHandle> handles = new EnumMap<>(Family.class);
  private final Deque<RocksObject> owned = new ArrayDeque<>();
  private long writeBufferBytes = MAX_WRITE_BUFFER_BYTES;

  /** The memory of all the databases that a process serves. It lasts as long as the process. */
  private static final class Shared {
    static final Cache CACHE = new LRUCache(96 * MEBIBYTE);

    // A manager must charge some cache, and charged to the real one it would push all blocks out.
    static final WriteBufferManager WRITE_BUFFERS =
        new WriteBufferManager(ALL_WRITE_BUFFERS_BYTES, new LRUCache(MEBIBYTE));

    private Shared() {}
  }

  Database(Path folder, Mode mode) {
    this(folder, folder, mode);
  }

  /** Opens a folder that stands in for the real one, which is the one that errors name. */
  Database(Path folder, Path standIn, Mode mode) {
    this.folder = folder;
    this.standIn = standIn;
    NativeLibrary.load();
    writeOptions =
        own(new WriteOptions()).setSync(mode != Mode.SCRATCH).setDisableWAL(mode == Mode.SCRATCH);
    Cache cache = mode == Mode.WRITE ? Shared.CACHE : own(new LRUCache(64 * MEBIBYTE));
    List<ColumnFamilyDescriptor> families = new ArrayList<>();
    for (Family family : Family.values()) {
      families.add(
          new ColumnFamilyDescriptor(
              family.storedName.getBytes(UTF_8), options(family, mode, cache)));
    }
    List<ColumnFamilyHandle> opened = new ArrayList<>();
    try {
      rocks =
          own(
              mode == Mode.READ || mode == Mode.SALVAGE
                  ? RocksDB.openReadOnly(options(mode), standIn.toString(), families, opened)
                  : RocksDB.open(options(mode), standIn.toString(), families, opened));
    } catch (RocksDBException e) {
      close();
      throw failed("cannot open the database in " + folder, e, remedyAtOpening(e));
    }
    Iterator<ColumnFamilyHandle> inOrder = opened.iterator();
    for (Family family : Family.values()) {
      handles.put(family, own(inOrder.next()));
    }
  }

  ColumnFamilyHandle handle(Family family) {
    return requireNonNull(handles.get(family));
  }

  /** Returns the table files that the manifest names. */
  List<Path> tableFiles() {
    return rocks.getLiveFilesMetaData().stream()
        .map(file -> folder.resolve(Path.of(file.fileName()).getFileName()))
        .toList();
  }

  /** Returns the number below which no log is read, since its writes are in tables. */
  long oldestNeededLog() {
    try {
      return rocks.getLongProperty("rocksdb.min-log-number-to-keep");
    } catch (RocksDBException e) {
      throw failedToRead(e);
    }
  }

  StorageException failedToRead(RocksDBException cause) {
    return failed("cannot read the database", cause, Remedy.REBUILD);
  }

  private StorageException failed(String what, RocksDBException cause, Remedy remedy) {
    String message = String.valueOf(cause.getMessage());
    return new StorageException(
        what,
        new RocksDBException(
            message.replace(standIn.toString(), folder.toString()), cause.getStatus()),
        remedy);
  }

  /** RocksDB tells only in words which file is at fault. */
  private static Remedy remedyAtOpening(RocksDBException cause) {
    String message = String.valueOf(cause.getMessage());
    if (message.contains(".sst")) {
      return Remedy.REBUILD;
    }
    return message.contains("WAL ") ? Remedy.FORCE : Remedy.RESTORE;
  }

  /**
   * Sizes its write buffers and its log for so many busy databases. The shared manager alone would
   * keep flushing nearly empty ones, and each new one takes a filter and a log that are made for
   * its full size.
   */
  void shareWriteBuffers(int databases) {
    long share = ALL_WRITE_BUFFERS_BYTES / handles.size() / IntMath.ceilingPowerOfTwo(databases);
    long bytes = Math.min(MAX_WRITE_BUFFER_BYTES, share);
    if (bytes == writeBufferBytes) {
      return;
    }
    try {
      for (ColumnFamilyHandle family : handles.values()) {
        rocks.setOptions(
            family, MutableColumnFamilyOptions.builder().setWriteBufferSize(bytes).build());
      }
      long logBytes = Math.max(MIN_LOG_BYTES, MAX_LOG_BYTES * bytes / MAX_WRITE_BUFFER_BYTES);
      rocks.setDBOptions(MutableDBOptions.builder().setMaxTotalWalSize(logBytes).build());
    } catch (RocksDBException e) {
      throw new StorageException("cannot write to the database", e);
    }
    writeBufferBytes = bytes;
  }

  /** Begins to empty the write buffers, if they hold much. */
  void flush() {
    try (FlushOptions options =
        new FlushOptions().setWaitForFlush(false).setAllowWriteStall(true)) {
      for (ColumnFamilyHandle family : handles.values()) {
        if (rocks.getLongProperty(family, "rocksdb.cur-size-active-mem-table") > MEBIBYTE) {
          rocks.flush(options, family);
        }
      }
    } catch (RocksDBException e) {
      throw new StorageException("cannot write to the database", e);
    }
  }

  @Override
  public void close() {
    while (!owned.isEmpty()) {
      owned.pop().close();
    }
  }

  private DBOptions options(Mode mode) {
    boolean isNew = mode == Mode.CREATE || mode == Mode.SCRATCH;
    Properties unmapped = new Properties();
    // Several logs can be live at once, and the high-water mark speaks only for the newest.
    // It must stay on: without it, RocksDB crashes when it opens such a database only to read.
    unmapped.setProperty("track_and_verify_wals_in_manifest", "true");
    return own(DBOptions.getDBOptionsFromProps(unmapped))
        .setCreateIfMissing(isNew)
        .setCreateMissingColumnFamilies(isNew)
        .setErrorIfExists(isNew)
        .setParanoidChecks(mode != Mode.SALVAGE)
        // The default would open after damage in mid-log, and drop the later writes in silence.
        .setWalRecoveryMode(WALRecoveryMode.TolerateCorruptedTailRecords)
        .setMaxTotalWalSize(MAX_LOG_BYTES)
        // There is one writer, and alone it inserts rising keys without a search.
        .setAllowConcurrentMemtableWrite(false)
        .setAvoidFlushDuringShutdown(true)
        .setWriteBufferManager(Shared.WRITE_BUFFERS)
        .setMaxOpenFiles(4096)
        .setKeepLogFileNum(4)
        .setMaxLogFileSize(8 * MEBIBYTE);
  }

  private ColumnFamilyOptions options(Family family, Mode mode, Cache cache) {
    BlockBasedTableConfig table = new BlockBasedTableConfig().setBlockCache(cache);
    // Outside the cache, indexes and filters are faster but grow with the ledger, which an audit
    // must not.
    table.setCacheIndexAndFilterBlocks(mode != Mode.WRITE);
    if (family != Family.JOURNAL) {
      // Most keys that are looked up are new, and a filter says so without a read.
      table.setFilterPolicy(own(new BloomFilter(10)));
    }
    if (family == Family.HEADS) {
      table.setDataBlockIndexType(DataBlockIndexType.kDataBlockBinaryAndHash);
    }
    // With snapshots in use, RocksDB rewrites each file that reaches the last level, to drop what
    // was deleted. Where nothing is ever deleted, that wastes an eighth of all processor time.
    boolean appendOnly = family == Family.JOURNAL || family == Family.KEYS;
    Properties unmapped = new Properties();
    unmapped.setProperty(
        "bottommost_file_compaction_delay",
        Long.toString(appendOnly ? TimeUnit.DAYS.toSeconds(3650) : 0));

    boolean searched = family == Family.KEYS || family == Family.HEADS;
    return own(ColumnFamilyOptions.getColumnFamilyOptionsFromProps(unmapped))
        .setTableFormatConfig(table)
        .setWriteBufferSize(MAX_WRITE_BUFFER_BYTES)
        .setArenaBlockSize(MEBIBYTE / 8)
        .setMemtableWholeKeyFiltering(searched)
        .setMemtablePrefixBloomSizeRatio(searched ? 0.03 : 0)
        // Only the journal is written once and shrinks enough to be worth it.
        .setCompressionType(
            family == Family.JOURNAL
                ? CompressionType.LZ4_COMPRESSION
                : CompressionType.NO_COMPRESSION);
  }

  private <T extends RocksObject> T own(T object) {
    owned.push(object);
    return object;
  }
}
