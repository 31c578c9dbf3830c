package io.financechain.server.store.folder;

import io.financechain.server.ledger.ApiLevels;
import io.financechain.server.store.JournalTable;
import io.financechain.server.store.RefusalTable;
import io.financechain.server.store.Store;
import io.financechain.server.store.Tip;
import io.financechain.server.store.database.Database;
import io.financechain.server.store.database.StorageException;
import io.financechain.server.store.v1.TipRecord;
import io.financechain.v1.Header;
import java.util.List;

/** What can still be read of a stopped ledger whose files may be damaged. */
public final class Salvage implements AutoCloseable {
  private final HeaderFile header;
  private final Inspection files;

  /** Opens it, or throws a {@link StorageException} that says what to do instead. */
  public Salvage(LedgerFolder folder) {
    try {
      this.header = folder.readHeader();
      this.files = new Inspection(folder, header, Database.Mode.SALVAGE);
    } catch (StorageException e) {
      throw folder.advise(e.withoutRebuild());
    }
    try {
      requireOwnHeader();
    } catch (StorageException e) {
      close();
      throw folder.advise(e);
    }
  }

  private void requireOwnHeader() {
    byte[] hash;
    try {
      hash = Tip.headerHash(files.rows);
    } catch (StorageException unreadable) {
      // The replay tells as well, since every chain starts from the header.
      return;
    }
    if (hash != null) {
      header.requireMadeWith(hash);
    }
  }

  public Header header() {
    return header.header();
  }

  /** Returns its level; or the first if that is lost, which its journal then raises if it must. */
  public int apiLevel() {
    try {
      return ApiLevels.read(Tip.read(files.rows).getApiLevel());
    } catch (StorageException reportedLater) {
      return ApiLevels.FIRST;
    }
  }

  public JournalTable journal() {
    return new JournalTable(files.rows, Long.MAX_VALUE);
  }

  /** Throws if transactions or refusals are missing from before the last write. */
  public void requireNoGap() {
    files.requireNoGap();
  }

  public void copyRefusals(Store to) {
    new RefusalTable(files.rows).copyTo(to);
  }

  /** Throws unless, with a journal of this length, it has the latest acknowledged writes. */
  public void requireReaches(long sequence) {
    TipRecord.Builder reached = TipRecord.newBuilder().setSequence(sequence);
    TipRecord tip;
    try {
      tip = Tip.read(files.rows);
    } catch (StorageException e) {
      files.requireReaches(reached.setCommits(Long.MAX_VALUE).build());
      throw e.followedBy("; so the count of commits is lost, which shows that the log is whole");
    }
    files.requireReaches(reached.setCommits(tip.getCommits()).build());
    if (sequence < tip.getSequence()) {
      throw new StorageException(
          "the journal ends at transaction " + sequence + ", and it had " + tip.getSequence());
    }
  }

  /** Returns what looks like the work of a power cut, once the checks have passed. */
  public List<String> signsOfPowerCut() {
    return files.signsOfPowerCut();
  }

  @Override
  public void close() {
    files.close();
  }
}
