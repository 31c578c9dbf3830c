package io.financechain.server.store;

import com.google.common.collect.Lists;
import io.financechain.server.ledger.ApiLevels;
import io.financechain.server.ledger.Asset;
import io.financechain.server.store.database.Database;
import io.financechain.server.store.database.RowBatch;
import io.financechain.server.store.database.Rows;
import io.financechain.server.store.database.Scrub;
import io.financechain.server.store.database.StorageException;
import io.financechain.server.store.index.Fingerprints;
import io.financechain.server.store.index.Index;
import io.financechain.server.store.index.Indexer;
import io.financechain.server.store.index.StoreLimits;
import io.financechain.server.store.v1.MarkRecord;
import io.financechain.server.store.v1.PositionRecord;
import io.financechain.server.store.v1.TipRecord;
import io.financechain.server.wire.AssetMessages;
import io.financechain.v1.Header;
import java.nio.file.Path;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One ledger's durable state. Commits take turns; any thread may open a view. */
public final class Store implements AutoCloseable {
  final Snapshots snapshots = new Snapshots();
  final UsedKeys usedKeys = new UsedKeys(this);

  private final Faults faults = new Faults();
  private final Header header;
  private final Asset defaultAsset;
  private final Database database;

  /** Whether the journal is another's, and has all that will be committed. */
  private final boolean borrowsJournal;

  private final Indexer indexer;
  private final MarkRecord markAtStart;
  private volatile StoreLimits limits;
  private volatile TipRecord tip = TipRecord.getDefaultInstance();
  private volatile boolean commitTried;
  private volatile boolean busy;
  private volatile long lastSyncNanos;
  private volatile DiskWatch.@Nullable Timer timer;
  private volatile Runnable limitListener = () -> {};

  // Guarded by this.
  private final Fingerprints fingerprints;
  private @Nullable HighWaterMark acknowledged;
  private @Nullable Scrub scrub;
  private boolean closed;
  private @Nullable Throwable broken;

  Store(
      Header header,
      Database database,
      boolean borrowsJournal,
      Path indexFolder,
      MarkRecord first,
      StoreLimits limits) {
    this.borrowsJournal = borrowsJournal;
    this.header = header;
    this.defaultAsset = AssetMessages.of(header.getDefaultAsset());
    this.database = database;
    this.limits = limits;
    try (Rows rows = new Rows(database)) {
      JournalTable journal = new JournalTable(rows, Tip.read(rows).getSequence());
      this.indexer =
          new Indexer(
              indexFolder,
              first,
              journal::get,
              mark -> Recovery.requireOfJournal(mark, header, journal),
              faults::report);
    }
    this.markAtStart = indexer.mark();
    this.fingerprints = fingerprints();
  }

  /**
   * Opens a ledger on the database of its journal, which it then owns, and brings the derived
   * tables up to that.
   *
   * @param first the mark of the derived tables if there are none yet
   */
  public static Store open(
      Header header, Database database, Path indexFolder, MarkRecord first, StoreLimits limits) {
    Store store;
    try {
      store = new Store(header, database, /* borrowsJournal= */ false, indexFolder, first, limits);
    } catch (RuntimeException e) {
      database.close();
      throw e;
    }
    try {
      Recovery.replayTail(store, database, store.markAtStart);
      store.usedKeys.renewIfDue();
      return store;
    } catch (RuntimeException e) {
      store.close();
      throw e;
    }
  }

  /** From now on, keeps the count of acknowledged commits in a file. */
  public synchronized void acknowledgeIn(Path file) {
    try (RowBatch batch = new RowBatch(database)) {
      // With the tip in the new log, a rebuild can tell that log is whole though a table is lost.
      Tip.write(tip, batch);
      batch.write();
    }
    acknowledged = new HighWaterMark(file, tip);
  }

  /**
   * Checks its table files on another thread. Damage is a {@link Faults fault}, with advice added.
   */
  public synchronized void scrubMeanwhile(UnaryOperator<StorageException> advise) {
    List<Database> databases =
        Stream.concat(Stream.of(database), Stream.ofNullable(indexer.database())).toList();
    scrub = new Scrub(databases, damage -> faults.report(advise.apply(damage)));
  }

  public Header header() {
    return header;
  }

  public Asset defaultAsset() {
    return defaultAsset;
  }

  public StoreLimits limits() {
    return limits;
  }

  /** Returns a new maker of its keys' fingerprints. */
  public Fingerprints fingerprints() {
    return new Fingerprints(markAtStart);
  }

  /** Returns the time of the latest transaction, or 0. */
  public long timeMicros() {
    return tip.getTimeMicros();
  }

  /** Returns the sequence of the latest transaction, or 0. */
  public long sequence() {
    return tip.getSequence();
  }

  public int apiLevel() {
    return ApiLevels.read(tip.getApiLevel());
  }

  /** Returns whether it was made to be strict. Its first transaction then says so. */
  public boolean beginsStrict() {
    return tip.getBeginsStrict();
  }

  /** Returns the last place in a replica's log that a commit noted; an empty one if none has. */
  public PositionRecord position() {
    return tip.getPosition();
  }

  /**
   * Returns whether no commit was ever tried, not even of a refusal. One that failed may be on
   * disk.
   */
  public boolean isEmpty() {
    return tip.getCommits() == 0 && !commitTried;
  }

  public Faults faults() {
    return faults;
  }

  /** Returns how long the last commit took to write and sync. */
  public long lastSyncNanos() {
    return lastSyncNanos;
  }

  /** Returns in words that its disk hangs, or null. */
  public @Nullable String stall() {
    DiskWatch.Timer watched = timer;
    return watched == null ? null : watched.stall();
  }

  /** The timer is closed with the store. */
  public void timeWritesWith(DiskWatch.Timer writes) {
    timer = writes;
  }

  /** Opens a view of all that is committed. */
  public View view() {
    return new View(this);
  }

  /**
   * Makes a group durable, and then visible. If this throws, the group may or may not be on disk,
   * and nothing more may be committed until the store has been opened again.
   */
  public void commit(Group group) {
    commit(group, null);
  }

  /** As {@link #commit(Group)}, and in the same write it notes a replica's place in its log. */
  public synchronized void commit(Group group, @Nullable PositionRecord position) {
    change(
        () -> {
          commitTried = true;
          TipRecord.Builder next = tip.toBuilder().setCommits(tip.getCommits() + 1);
          next.setApiLevel(Math.max(next.getApiLevel(), group.apiLevel()));
          group.entries().forEach(entries -> entries.advance(next));
          TipRecord after = (position == null ? next : next.setPosition(position)).build();
          makeRoom();
          if (!borrowsJournal) {
            write(group, after);
          }
          publish(group, after);
          usedKeys.renewIfDue();
        });
    busy = true;
  }

  /** Returns once all that was committed, and all that is derived from it, is in table files. */
  public synchronized void flush() {
    change(
        () -> {
          indexer.writeTail(sequence(), timeMicros());
          database.flushAll();
          indexer.awaitTail();
        });
  }

  public void limitTo(StoreLimits share) {
    limits = share;
    limitListener.run();
  }

  /** Has a listener, in the place of any before it, told when its limits change. */
  public void onLimit(Runnable listener) {
    limitListener = listener;
  }

  public synchronized boolean isClosed() {
    return closed;
  }

  /** Returns whether anything was committed since the last {@link #share}. */
  public boolean isBusy() {
    return busy;
  }

  /** Takes its part of the memory among so many busy stores, or gives it back if it is idle. */
  public synchronized void share(int busyStores) {
    boolean usable = !closed && broken == null;
    if (usable && busy) {
      database.shareWriteBuffers(Math.max(1, busyStores));
    } else if (usable) {
      change(this::rest);
    }
    busy = false;
  }

  /** Waits for the open views. */
  @Override
  public synchronized void close() {
    if (closed) {
      return;
    }
    closed = true;
    usedKeys.close();
    if (scrub != null) {
      scrub.close();
    }
    if (timer != null) {
      timer.close();
    }
    snapshots.close();
    indexer.close();
    if (!borrowsJournal) {
      database.close();
    }
    if (acknowledged != null) {
      acknowledged.close();
    }
  }

  /** Begins to write the derived tables behind, if they have gathered enough. */
  void makeRoom() {
    if (indexer.isTailFull(limits)) {
      timed(() -> indexer.writeTail(sequence(), timeMicros()));
    }
  }

  /** Derives what follows from a group that is in the journal, and shows it all in one step. */
  void publish(Group group, TipRecord after) {
    indexer.add(Lists.transform(group.entries(), entries -> entries.derived));
    usedKeys.add(group, fingerprints);
    Index index = indexer.index();
    snapshots.publish(new Snapshot(after, new Rows(database), index));
    tip = after;
  }

  private void change(Runnable change) {
    if (closed || broken != null) {
      throw new StorageException(
          broken == null
              ? "the store is closed"
              : "an earlier write failed: " + broken.getMessage());
    }
    try {
      change.run();
    } catch (RuntimeException | Error e) {
      broken = e;
      throw e;
    }
  }

  private void write(Group group, TipRecord after) {
    try (RowBatch batch = new RowBatch(database, JournalTable.bytesOf(group))) {
      group.entries().forEach(entries -> JournalTable.append(entries, batch));
      group
          .refusals()
          .forEach((key, use) -> RefusalTable.write(key, use, after.getCommits(), batch));
      Tip.write(after, batch);
      timed(
          () -> {
            long start = System.nanoTime();
            batch.write();
            lastSyncNanos = System.nanoTime() - start;
            if (acknowledged != null) {
              acknowledged.advance(after);
            }
          });
    }
  }

  private void rest() {
    makeRoom();
    publish(Group.EMPTY, tip);
    indexer.rest();
    usedKeys.renewIfDue();
    timed(database::flush);
  }

  private void timed(Runnable write) {
    DiskWatch.Timer watched = timer;
    if (watched == null) {
      write.run();
    } else {
      watched.time(write);
    }
  }
}
