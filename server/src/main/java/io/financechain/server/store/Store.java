package io.financechain.server.store;

import static com.google.common.base.Preconditions.checkState;

import io.financechain.server.store.v1.PositionRecord;
import io.financechain.server.store.v1.TipRecord;
import io.financechain.v1.Header;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One ledger's durable state. Commits take turns; any thread may open a view. */
public final class Store implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Store.class);

  private final Header header;

  private final Database database;
  private final @Nullable HighWaterMark mark;
  private final Moments moments = new Moments();

  private volatile Limits limits;
  private volatile Moment latest;
  private volatile boolean commitTried;
  private volatile boolean busy;
  private volatile long lastSyncNanos;
  private volatile DiskWatch.@Nullable Timer timer;
  private volatile @Nullable Throwable fault;
  private volatile Consumer<Throwable> faultListener = cause -> {};

  // Guarded by this.
  private @Nullable Scrub scrub;
  private boolean closed;
  private @Nullable Throwable broken;

  /**
   * How far the stored heads may lag behind the journal.
   *
   * @param tailBlocks bounds the replay at start-up
   * @param tailBytes bounds the heap that the unwritten heads take
   */
  public record Limits(long tailBlocks, long tailBytes) {
    public static final Limits DEFAULT =
        new Limits(120_000, Math.min(Runtime.getRuntime().maxMemory() / 16, 64L << 20));
  }

  private Store(
      Header header,
      Limits limits,
      Database database,
      @Nullable HighWaterMark mark,
      Moment moment) {
    this.header = header;
    this.limits = limits;
    this.database = database;
    this.mark = mark;
    this.latest = moment;
    moments.publish(moment);
  }

  /** Opens a ledger. If it is not whole, this throws a {@link StorageException} with advice. */
  public static Store open(LedgerFolder folder, Limits limits) {
    try {
      Header header = folder.header();
      boolean scrubbed;
      // Opened to write, RocksDB deletes its logs and stray tables, which are the evidence.
      try (Inspection files = new Inspection(folder, Database.Mode.READ)) {
        files.requireWhole(header);
        scrubbed = Scrub.isBrief(files.database);
        if (scrubbed) {
          Scrub.check(files.database);
        }
        files.signsOfPowerCut().forEach(LOG::warn);
        files.dropTornWrites();
      }
      Store store = openToWrite(folder, header, limits);
      if (!scrubbed) {
        store.scrubMeanwhile(folder);
      }
      return store;
    } catch (StorageException e) {
      throw folder.advise(e);
    }
  }

  private static Store openToWrite(LedgerFolder folder, Header header, Limits limits) {
    Database database = new Database(folder.databaseFolder(), Database.Mode.WRITE);
    Rows rows = new Rows(database);
    try (Batch batch = new Batch(database)) {
      Moment moment = Recovery.recover(header, rows);
      // With the tip in the new log, a rebuild can tell that log is whole though a table is lost.
      batch.put(Family.INDEXES, Index.TIP.key(), moment.tip().toByteArray());
      batch.write();
      return new Store(
          header, limits, database, new HighWaterMark(folder.markFile(), moment.tip()), moment);
    } catch (RuntimeException e) {
      rows.close();
      database.close();
      throw e;
    }
  }

  private synchronized void scrubMeanwhile(LedgerFolder folder) {
    scrub = new Scrub(database, damage -> report(folder.advise(damage)));
  }

  /** Makes an empty store whose writes are not synced, for a replay. */
  public static Store scratch(Path folder, Header header) {
    Database database = new Database(folder, Database.Mode.SCRATCH);
    return new Store(
        header, Limits.DEFAULT, database, null, Recovery.recover(header, new Rows(database)));
  }

  public Header header() {
    return header;
  }

  /** Returns the time of the latest transaction, or 0. */
  public long timeMicros() {
    return latest.tip().getTimeMicros();
  }

  /** Returns the sequence of the latest transaction, or 0. */
  public long sequence() {
    return latest.tip().getSequence();
  }

  /**
   * Returns whether no commit was ever tried, not even of a refusal. One that failed may be on
   * disk.
   */
  public boolean isEmpty() {
    return latest.tip().getCommits() == 0 && !commitTried;
  }

  /**
   * Returns what has failed behind its user's back, or null: the check of its files, or an idle
   * write.
   */
  public @Nullable Throwable fault() {
    return fault;
  }

  /**
   * Has a listener, in the place of any before it, told of a {@link #fault}, even an earlier one.
   */
  public void onFault(Consumer<Throwable> listener) {
    faultListener = listener;
    Throwable earlier = fault;
    if (earlier != null) {
      listener.accept(earlier);
    }
  }

  void report(Throwable cause) {
    fault = cause;
    faultListener.accept(cause);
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
  void timeWritesWith(DiskWatch.Timer writes) {
    timer = writes;
  }

  /** Opens a view of all that is committed. */
  public View view() {
    return new View(header, moments);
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
    if (closed || broken != null) {
      throw new StorageException(
          broken == null
              ? "the store is closed"
              : "an earlier write failed: " + broken.getMessage());
    }
    try {
      write(group, position);
    } catch (RuntimeException | Error e) {
      broken = e;
      throw e;
    }
    busy = true;
  }

  /** Returns the last place that a commit noted; an empty one if none has. */
  public PositionRecord position() {
    return latest.tip().getPosition();
  }

  void limitTo(Limits share) {
    limits = share;
  }

  synchronized boolean isClosed() {
    return closed;
  }

  /** Returns whether anything was committed since the last {@link #share}. */
  boolean isBusy() {
    return busy;
  }

  /** Takes its part of the memory among so many busy stores, or gives it back if it is idle. */
  synchronized void share(int busyStores) {
    boolean usable = !closed && broken == null;
    if (usable && busy) {
      database.shareWriteBuffers(Math.max(1, busyStores));
    } else if (usable) {
      if (latest.recent().hasBytes(limits.tailBytes())) {
        commit(new Group(List.of(), Map.of()));
      }
      timed(database::flush);
    }
    busy = false;
  }

  private void write(Group group, @Nullable PositionRecord position) {
    commitTried = true;
    Moment before = latest;
    List<Entry> transactions = group.transactions();
    TipRecord.Builder nextTip = advance(before.tip(), transactions);
    if (position != null) {
      nextTip.setPosition(position);
    }
    RecentHeads recent = before.recent();
    Frontier frontier;
    TipRecord tip;
    try (Batch batch = new Batch(database)) {
      if (recent.isFull(limits)) {
        HeadTable.writeAll(batch, recent.all());
        nextTip.setHeadsSequence(before.tip().getSequence());
        recent = new RecentHeads();
      }
      JournalTable.append(batch, transactions);
      KeyTable.write(batch, group, nextTip);
      transactions.forEach(entry -> entry.writeRows(batch));
      new TotalsTable(before.rows()).add(batch, transactions);
      frontier = before.frontier().append(transactions, batch);
      tip = nextTip.build();
      batch.put(Family.INDEXES, Index.TIP.key(), tip.toByteArray());
      timed(() -> makeDurable(batch, tip));
    }
    recent.add(transactions, moments.oldestSequence());
    Rows rows = new Rows(database);
    long nextExpiry = new HoldTable(rows).nextExpiry(before.nextExpiryMicros(), transactions);
    Moment after = new Moment(rows, tip, recent, frontier, nextExpiry);
    moments.publish(after);
    latest = after;
  }

  private void makeDurable(Batch batch, TipRecord tip) {
    long start = System.nanoTime();
    batch.write();
    lastSyncNanos = System.nanoTime() - start;
    if (mark != null) {
      mark.advance(tip);
    }
  }

  private void timed(Runnable write) {
    DiskWatch.Timer watched = timer;
    if (watched == null) {
      write.run();
    } else {
      watched.time(write);
    }
  }

  /** Waits for the open views. */
  @Override
  public synchronized void close() {
    closed = true;
    if (scrub != null) {
      scrub.close();
    }
    if (timer != null) {
      timer.close();
    }
    moments.close();
    database.close();
    if (mark != null) {
      mark.close();
    }
  }

  private static TipRecord.Builder advance(TipRecord before, List<Entry> transactions) {
    TipRecord.Builder tip = before.toBuilder().setCommits(before.getCommits() + 1);
    for (Entry entry : transactions) {
      checkState(
          entry.sequence == tip.getSequence() + 1 && entry.timeMicros >= tip.getTimeMicros(),
          "transaction %s does not follow %s",
          entry.sequence,
          tip.getSequence());
      tip.setSequence(entry.sequence).setTimeMicros(entry.timeMicros);
    }
    return tip;
  }
}
