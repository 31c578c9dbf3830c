package io.financechain.server.audit.backup;

import io.financechain.format.VerificationException;
import io.financechain.server.audit.Audit;
import io.financechain.server.audit.Replay;
import io.financechain.server.audit.Report;
import io.financechain.server.store.JournalTable;
import io.financechain.server.store.RefusalTable;
import io.financechain.server.store.Store;
import io.financechain.server.store.database.StorageException;
import io.financechain.server.store.folder.DataFolder;
import io.financechain.server.store.folder.Draft;
import io.financechain.server.store.folder.NewLedger;
import io.financechain.server.store.folder.Salvage;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;

/** Makes all of a ledger's tables anew from its journal, which goes through the rules again. */
public final class Rebuild {
  private static final String REFUSALS_LOST =
      "A delayed twin of a refused request could then succeed";
  private static final String WRITES_LOST =
      "Transactions and remembered refusals may be missing. " + REFUSALS_LOST;

  private Rebuild() {}

  /**
   * What was rebuilt.
   *
   * @param archivedAs where the old files are, within the data folder
   * @param warnings what could not be read, and was done without
   */
  public record Result(Report report, String archivedAs, List<String> warnings) {}

  /**
   * Rebuilds a ledger beside the old one, which moves to the archive. If it throws, nothing has
   * changed.
   *
   * @param force whether to go on though refusals or the latest transactions may be lost
   */
  public static Result of(DataFolder data, String ledger, boolean force, Audit audit)
      throws VerificationException {
    data.requireNotOfNode("start that on an empty folder, and the others fill it");
    List<String> warnings = new ArrayList<>();
    Report report;
    try (Salvage old = new Salvage(data.ledger(ledger));
        Draft draft =
            data.draft(ledger, NewLedger.forCopy(Audit.checked(old.header()), old.apiLevel()))) {
      unlessForced(force, warnings, WRITES_LOST, old::requireNoGap);
      unlessForced(force, warnings, REFUSALS_LOST, () -> old.copyRefusals(draft.store()));
      report = replay(old.journal(), draft.store(), audit);
      unlessForced(force, warnings, WRITES_LOST, () -> old.requireReaches(report.tree().size()));
      if (warnings.isEmpty()) {
        warnings.addAll(old.signsOfPowerCut());
      }
      RefusalTable.bringToEnd(draft.store());
      draft.finish();
    }
    String archived = data.archive(ledger, report.tree().ledgerId(), Instant.now());
    data.install(ledger);
    return new Result(report, archived, warnings);
  }

  private static Report replay(JournalTable journal, Store into, Audit audit)
      throws VerificationException {
    try (Replay replay = new Replay(into)) {
      audit.addUpTo(storedLength(journal), journal, replay);
      return audit.finish(replay);
    } catch (VerificationException e) {
      throw new VerificationException(
          e.getMessage() + ". Nothing can mend a journal, not even --force: restore a backup");
    }
  }

  private static long storedLength(JournalTable journal) throws VerificationException {
    try {
      return journal.storedLength();
    } catch (StorageException e) {
      throw new VerificationException(String.valueOf(e.getMessage()));
    }
  }

  private static void unlessForced(
      boolean force, List<String> warnings, String risk, Runnable step) {
    try {
      step.run();
    } catch (StorageException e) {
      if (!force) {
        throw new StorageException(
            e.getMessage() + ". Restore a backup, or go on with --force. " + risk);
      }
      warnings.add(e.getMessage() + ". " + risk);
    }
  }
}
