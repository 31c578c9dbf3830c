package io.financechain.server.store.folder;

import com.google.protobuf.ByteString;
import io.financechain.server.ledger.ApiLevels;
import io.financechain.server.store.Entries;
import io.financechain.server.store.Group;
import io.financechain.server.store.JournalTable;
import io.financechain.server.store.Loader;
import io.financechain.server.store.ProgressLog;
import io.financechain.server.store.Store;
import io.financechain.server.store.database.StorageException;
import java.util.List;
import java.util.function.LongConsumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Brings the ledgers of a data folder from format 1 to the present one.
 *
 * <p>The old files are only read. Their journal and refusals go into a draft beside them, where
 * each block is computed again, and the draft takes their place only when it is whole and synced.
 * So after a kill at any point a ledger is the old one or the new one, and a start goes on from
 * there.
 */
public final class Migration {
  private static final Logger LOG = LoggerFactory.getLogger(Migration.class);

  private Migration() {}

  /** Migrates those that need it, or throws a {@link StorageException} with advice. */
  public static void run(DataFolder data) {
    if (data.found().stream().noneMatch(name -> mayBeOld(data.ledger(name)))) {
      return;
    }
    for (String name : data.recover()) {
      LedgerFolder folder = data.ledger(name);
      try {
        if (folder.readHeader().isOfFormatOne()) {
          copy(data, name);
          data.discard(name);
          data.install(name);
          LOG.info("Migrated the ledger {}. Earlier versions refuse this folder from now on", name);
        }
      } catch (StorageException e) {
        throw folder.advise(
            new StorageException(
                e.remedy,
                "cannot migrate the ledger " + name + ": " + e.getMessage(),
                e.getCause()));
      }
    }
  }

  /** One that is missing may have a successor, and one that cannot be read is reported later. */
  private static boolean mayBeOld(LedgerFolder folder) {
    try {
      return !folder.exists() || folder.readHeader().isOfFormatOne();
    } catch (StorageException unreadable) {
      return false;
    }
  }

  private static void copy(DataFolder data, String name) {
    try (StoppedLedger old = new StoppedLedger(data.ledger(name));
        Draft draft = data.draft(name, NewLedger.forCopy(old.header(), ApiLevels.FIRST))) {
      old.signsOfPowerCut().forEach(LOG::warn);
      LOG.info(
          "Migrating the ledger {}, which has {} transactions. That needs room for a second copy",
          name,
          old.size());
      Store store = draft.store();
      copyJournal(old, store, new ProgressLog(LOG, "Migrating the ledger " + name, old.size()));
      old.requireSameEnd(store);
      old.refusals().copyTo(store);
      if (old.tip().hasPosition()) {
        store.commit(Group.EMPTY, old.tip().getPosition());
      }
      draft.finish();
    }
  }

  private static void copyJournal(StoppedLedger old, Store store, LongConsumer progress) {
    JournalTable journal = old.journal();
    try (Loader loader = new Loader(store)) {
      long sequence = 0;
      while (sequence < old.size()) {
        List<ByteString> records = journal.recordsAfter(sequence, Entries.FULL_BYTES);
        loader.replayer().applyAfter(sequence, records);
        loader.commitIfFull();
        sequence += records.size();
        progress.accept(sequence);
      }
      loader.flush();
    }
  }
}
