package io.financechain.server.store.index;

import static java.util.Objects.requireNonNullElse;

import io.financechain.server.ledger.Hold;
import io.financechain.server.store.database.Database;
import io.financechain.server.store.v1.MarkRecord;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/** Keeps the derived tables up with the journal. Only the committing thread calls it. */
public final class Indexer implements AutoCloseable {
  /** Beside so many syncs a run costs little, and a start has less to replay. */
  static final int MAX_TAIL_COMMITS = 4096;

  private final WriteBehind behind;
  private final RowChanges ownRows = new RowChanges();
  private final Frontier frontier;
  private final Fingerprints fingerprints;

  /** The last that was sealed. */
  private MarkRecord mark;

  private long nextExpiryMicros;
  private long tailBlocks;
  private long tailCommits;

  /**
   * Opens the tables in a folder, which need not exist. They are then as of their {@link #mark}.
   *
   * @param first the mark of tables that have nothing yet
   * @param journal gives the transaction with a sequence
   * @param check throws unless the journal is the one that a stored mark is of
   * @param onFault hears of a write that fails on another thread
   */
  public Indexer(
      Path folder,
      MarkRecord first,
      LongFunction<io.financechain.v1.Transaction> journal,
      Consumer<MarkRecord> check,
      Consumer<Throwable> onFault) {
    behind = new WriteBehind(folder, onFault);
    try (IndexRows rows = behind.rows()) {
      mark = requireNonNullElse(Marks.parse(rows.get(Table.MARK.key())), first);
      check.accept(mark);
      fingerprints = new Fingerprints(mark);
      frontier = new TreeTable(rows, journal).frontier(mark.getSequence());
      nextExpiryMicros = new HoldTable(rows).firstExpiryFrom(0);
    } catch (RuntimeException e) {
      behind.close();
      throw e;
    }
  }

  /** Returns how far the tables reach without their latest changes. */
  public MarkRecord mark() {
    return mark;
  }

  /** Returns the database of the tables, or null if nothing was ever written to it. */
  public @Nullable Database database() {
    return behind.database();
  }

  /** Takes in one commit. */
  public void add(List<Derived> commit) {
    long before = frontier.size();
    long earliestExpiry = Hold.NEVER;
    for (Derived derived : commit) {
      add(derived);
      earliestExpiry = Math.min(earliestExpiry, derived.earliestExpiryMicros);
      tailBlocks += derived.blocks;
    }
    if (KeyTable.isDueToSettle(before, frontier.size())) {
      ownRows.out.clear();
      try (IndexRows rows = behind.rows()) {
        new KeyTable(rows).settle(before, frontier.size(), ownRows);
      }
      behind.add(ownRows);
    }
    tailCommits += commit.isEmpty() ? 0 : 1;
    if (earliestExpiry <= nextExpiryMicros && earliestExpiry != Hold.NEVER) {
      try (IndexRows rows = behind.rows()) {
        nextExpiryMicros = new HoldTable(rows).firstExpiryFrom(earliestExpiry);
      }
    }
  }

  /** Adds its rows, and then those that follow from them and from earlier ones. */
  private void add(Derived derived) {
    behind.add(derived.rows);
    ownRows.out.clear();
    frontier.append(derived.leaves, ownRows);
    if (!derived.totals.isEmpty() || !derived.terms.isEmpty() || !derived.milestones.isEmpty()) {
      try (IndexRows rows = behind.rows()) {
        derived.totals.values().forEach(change -> new TotalsTable(rows).add(change, ownRows));
        derived.terms.post(fingerprints, rows, ownRows);
        derived.milestones.forEach(reached -> new DatedTable(rows).sort(reached, ownRows));
      }
    }
    behind.add(ownRows);
  }

  /** Returns the tables as they are now, for the caller to close. */
  public Index index() {
    return new Index(behind.rows(), frontier.subtrees(), nextExpiryMicros);
  }

  public boolean isTailFull(StoreLimits limits) {
    return tailBlocks > 0
        && (tailCommits >= MAX_TAIL_COMMITS
            || tailBlocks + 2L * behind.openRows() >= limits.tailBlocks()
            || behind.openBytes() >= limits.tailBytes());
  }

  /**
   * Begins to write the tail, which reaches up to a transaction. If the one before is still being
   * written, it waits for that.
   */
  public void writeTail(long sequence, long timeMicros) {
    if (tailBlocks > 0) {
      MarkRecord next = mark.toBuilder().setSequence(sequence).setTimeMicros(timeMicros).build();
      behind.seal(next);
      mark = next;
      tailBlocks = 0;
      tailCommits = 0;
    }
  }

  /** Returns once what {@link #writeTail} began is on disk. */
  public void awaitTail() {
    behind.awaitRun();
  }

  /** Gives back memory that only a busy ledger needs. */
  public void rest() {
    behind.dropSpare();
  }

  @Override
  public void close() {
    behind.close();
  }
}
