package io.financechain.server.store.database;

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
import org.rocksdb.CompactionStyle;
import org.rocksdb.CompressionType;
import org.rocksdb.DBOptions;
import org.rocksdb.FlushOptions;
import org.rocksdb.LRUCache;
import org.rocksdb.MutableColumnFamilyOptions;
import org.rocksdb.MutableDBOptions;
import org.rocksdb.Options;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;
import org.rocksdb.RocksObject;
import org.rocksdb.StringAppendOperator;
import org.rocksdb.WALRecoveryMode;
import org.rocksdb.WriteBufferManager;
import org.rocksdb.WriteOptions;

/** An open RocksDB with its settings. Using it after {@link #close} crashes the process. */
public final class Database implements AutoCloseable {
  /** How a database is opened. */
  public enum Mode {
    /** A new one, whose writes are synced. */
    CREATE,
    /** An existing one, whose writes are synced. */
    WRITE,
    /** An existing one with no log. A write lasts once {@link Database#flushAll} has returned. */
    UNLOGGED,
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

  public final Path folder;
  private final Schema schema;
  final RocksDB rocks;
  final WriteOptions writeOptions;
  private final Path standIn;
  private final Map<Family, ColumnFamilyHandle> handles = new EnumMap<>(Family.class);
  private final Map<Family, ColumnFamilyOptions> familyOptions = new EnumMap<>(Family.class);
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

  public Database(Path folder, Schema schema, Mode mode) {
    this(folder, folder, schema, mode);
  }

  /** Opens a folder that stands in for the real one, which is the one that errors name. */
  public Database(Path folder, Path standIn, Schema schema, Mode mode) {
    this.schema = schema;
    this.folder = folder;
    this.standIn = standIn;
    NativeLibrary.load();
    boolean logged = mode != Mode.UNLOGGED && mode != Mode.SCRATCH;
    writeOptions = own(new WriteOptions()).setSync(logged).setDisableWAL(!logged);
    // A check of the files must read them, and not what was cached of them.
    boolean onlyReads = mode == Mode.READ || mode == Mode.SALVAGE;
    Cache cache = onlyReads ? own(new LRUCache(32 * MEBIBYTE)) : Shared.CACHE;
    List<ColumnFamilyDescriptor> families = new ArrayList<>();
    for (Family family : schema.families()) {
      ColumnFamilyOptions options = options(family, cache);
      familyOptions.put(family, options);
      families.add(new ColumnFamilyDescriptor(storedName(family), options));
    }
    List<ColumnFamilyHandle> opened = new ArrayList<>();
    try {
      rocks =
          own(
              onlyReads
                  ? RocksDB.openReadOnly(options(mode), standIn.toString(), families, opened)
                  : RocksDB.open(options(mode), standIn.toString(), families, opened));
    } catch (RocksDBException e) {
      close();
      throw failed("cannot open the database in " + folder, e, remedyAtOpening(e));
    }
    Iterator<ColumnFamilyHandle> inOrder = opened.iterator();
    for (Family family : schema.families()) {
      handles.put(family, own(inOrder.next()));
    }
  }

  ColumnFamilyHandle handle(Family family) {
    return requireNonNull(handles.get(family));
  }

  /**
   * Returns the settings with which a family's table files are written, for the caller to close.
   */
  Options tableOptions(Family family) {
    try (DBOptions defaults = new DBOptions()) {
      return new Options(defaults, requireNonNull(familyOptions.get(family)));
    }
  }

  /** Returns what its files call a family. */
  public byte[] storedName(Family family) {
    return schema.storedName(family);
  }

  /** Returns the table files that the manifest names. */
  public List<Path> tableFiles() {
    return rocks.getLiveFilesMetaData().stream()
        .map(file -> folder.resolve(Path.of(file.fileName()).getFileName()))
        .toList();
  }

  /** Returns the number below which no log is read, since its writes are in tables. */
  public long oldestNeededLog() {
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
  public void shareWriteBuffers(int databases) {
    long share = ALL_WRITE_BUFFERS_BYTES / 4 / IntMath.ceilingPowerOfTwo(databases);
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

  /** Returns once all writes are in table files. */
  public void flushAll() {
    try (FlushOptions options = new FlushOptions().setWaitForFlush(true)) {
      rocks.flush(options, List.copyOf(handles.values()));
    } catch (RocksDBException e) {
      throw new StorageException("cannot write to the database", e);
    }
  }

  /** Begins to empty the write buffers, if they hold much. */
  public void flush() {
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
    unmapped.setProperty(
        "track_and_verify_wals_in_manifest", Boolean.toString(schema != Schema.INDEX));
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

  private ColumnFamilyOptions options(Family family, Cache cache) {
    BlockBasedTableConfig table = new BlockBasedTableConfig().setBlockCache(cache);
    // Outside the cache, indexes and filters are faster, but would grow with the journal.
    table.setCacheIndexAndFilterBlocks(true).setPinL0FilterAndIndexBlocksInCache(true);
    if (family == Family.REFUSALS || family == Family.DERIVED) {
      // Many keys that are looked up are not there, and a filter says so without a read.
      table.setFilterPolicy(own(new BloomFilter(10)));
    }
    // With snapshots in use, RocksDB rewrites each file that reaches the last level, to drop what
    // was deleted. Where little or nothing is ever deleted, that only wastes processor time.
    Properties unmapped = new Properties();
    unmapped.setProperty(
        "bottommost_file_compaction_delay", Long.toString(TimeUnit.DAYS.toSeconds(3650)));
    ColumnFamilyOptions options =
        own(ColumnFamilyOptions.getColumnFamilyOptionsFromProps(unmapped))
            .setTableFormatConfig(table)
            .setWriteBufferSize(MAX_WRITE_BUFFER_BYTES)
            .setArenaBlockSize(MEBIBYTE / 8)
            // Only the journal is written once and shrinks enough to be worth it.
            .setCompressionType(
                family == Family.JOURNAL
                    ? CompressionType.LZ4_COMPRESSION
                    : CompressionType.NO_COMPRESSION);
    if (schema == Schema.INDEX) {
      // Each run spans all tables, so merging many runs of like size at once rewrites the least.
      options
          .setMergeOperator(own(new StringAppendOperator("")))
          .setCompactionStyle(CompactionStyle.UNIVERSAL)
          .setLevel0FileNumCompactionTrigger(20)
          .setLevel0SlowdownWritesTrigger(40)
          .setLevel0StopWritesTrigger(60);
    }
    return options;
  }

  private <T extends RocksObject> T own(T object) {
    owned.push(object);
    return object;
  }
}
