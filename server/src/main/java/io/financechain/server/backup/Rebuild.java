package io.financechain.server.backup;

import io.financechain.format.VerificationException;
import io.financechain.server.audit.Audit;
import io.financechain.server.audit.Replay;
import io.financechain.server.audit.Report;
import io.financechain.server.store.DataFolder;
import io.financechain.server.store.Draft;
import io.financechain.server.store.JournalTable;
import io.financechain.server.store.Salvage;
import io.financechain.server.store.StorageException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;

/** Makes all of a ledger's tables anew from its journal, which goes through the rules again. */
public final class Rebuild {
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
   * @param force whether to go on without the refusals or the high-water mark, if they are damaged
   */
  public static Result of(DataFolder data, String ledger, boolean force, Audit audit)
      throws VerificationException {
    data.requireNotOfNode("start that on an empty folder, and the others fill it");
    List<String> warnings = new ArrayList<>();
    Report report;
    try (Salvage old = new Salvage(data.ledger(ledger));
        Draft draft = data.draft(ledger, Audit.checked(old.header()))) {
      unlessForced(
          force,
          warnings,
          "A delayed twin of a refused request could then succeed",
          () -> old.copyRefusals(draft.store()));
      try (Replay replay = new Replay(draft.store())) {
        JournalTable journal = old.journal();
        for (long sequence = 1, length = journal.storedLength(); sequence <= length; sequence++) {
          audit.add(replay, journal.get(sequence));
        }
        report = audit.finish(replay);
      }
      unlessForced(
          force,
          warnings,
          "The latest transactions may be missing",
          () -> old.requireReaches(report.tree().size()));
      draft.finish();
    }
    String archived = data.archive(ledger, report.tree().ledgerId(), Instant.now());
    data.install(ledger);
    return new Result(report, archived, warnings);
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
