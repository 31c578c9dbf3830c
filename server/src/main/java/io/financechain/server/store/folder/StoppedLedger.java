package io.financechain.server.store.folder;

import io.financechain.server.ledger.ApiLevels;
import io.financechain.server.store.JournalTable;
import io.financechain.server.store.Recovery;
import io.financechain.server.store.RefusalTable;
import io.financechain.server.store.ScratchStores;
import io.financechain.server.store.Store;
import io.financechain.server.store.Tip;
import io.financechain.server.store.View;
import io.financechain.server.store.database.Database;
import io.financechain.server.store.database.Family;
import io.financechain.server.store.database.Scrub;
import io.financechain.server.store.database.StorageException;
import io.financechain.server.store.index.IndexCheck;
import io.financechain.server.store.index.Marks;
import io.financechain.server.store.index.StoreLimits;
import io.financechain.server.store.v1.MarkRecord;
import io.financechain.server.store.v1.TipRecord;
import io.financechain.v1.Header;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A ledger that no server is running, opened only to read, for an audit or a migration. */
public final class StoppedLedger implements AutoCloseable {
  private final HeaderFile header;
  private final Inspection files;
  private final TipRecord tip;
  private final JournalTable journal;
  private final MarkRecord mark;
  private @Nullable StoppedDatabase index;

  /** Opens it, or throws {@link StorageException} if acknowledged writes are missing. */
  public StoppedLedger(LedgerFolder folder) {
    this.header = folder.readHeader();
    this.files = new Inspection(folder, header, Database.Mode.READ);
    try {
      files.requireWhole();
      this.tip = Tip.read(files.rows);
      this.journal = new JournalTable(files.rows, tip.getSequence());
      this.index = folder.stoppedIndex();
      MarkRecord stored = index == null ? null : Marks.of(index.rows);
      this.mark = stored != null ? stored : Marks.first(header(), StoreLimits.DEFAULT);
      Recovery.requireOfJournal(mark, header(), journal());
    } catch (RuntimeException e) {
      close();
      throw e;
    }
  }

  public Header header() {
    return header.header();
  }

  public long size() {
    return tip.getSequence();
  }

  /** Returns its one reader of the journal, which is for one thread at a time. */
  public JournalTable journal() {
    return journal;
  }

  /** Returns how many transactions its derived tables on disk take in. */
  public long indexedSize() {
    return mark.getSequence();
  }

  /**
   * Makes an empty store in a folder, in which a replay derives the very rows that this one has.
   */
  public Store scratch(Path folder) {
    return ScratchStores.deriving(
        folder,
        header(),
        mark.toBuilder().clearSequence().clearTimeMicros().build(),
        files.database);
  }

  /**
   * Throws {@link StorageException} unless the derived tables are what a replay made of the first
   * {@link #indexedSize} transactions.
   */
  public void compareIndexWith(View replayed) {
    if (index != null) {
      Scrub.check(index.database);
      IndexCheck.requireSame(index.rows, replayed.index());
    }
  }

  /** Throws {@link StorageException} unless its files are sound, and a whole replay fits them. */
  public void compareWith(Store replayed) {
    Scrub.check(files.database);
    journal().checkPacks();
    requireSameEnd(replayed);
  }

  void requireSameEnd(Store replayed) {
    if (tip.getTimeMicros() != replayed.timeMicros()) {
      throw new StorageException(
          "the stored time of the latest transaction does not match the journal");
    }
    if (header.isOfFormatOne()) {
      try (View view = replayed.view()) {
        view.tree().requireSameSubtrees(size(), key -> files.rows.get(Family.TIP, key));
      }
    }
  }

  public int apiLevel() {
    return ApiLevels.read(tip.getApiLevel());
  }

  public RefusalTable refusals() {
    return new RefusalTable(files.rows);
  }

  TipRecord tip() {
    return tip;
  }

  List<String> signsOfPowerCut() {
    return files.signsOfPowerCut();
  }

  @Override
  public void close() {
    if (index != null) {
      index.close();
    }
    files.close();
  }
}
