package io.financechain.server.audit.backup;

import com.google.protobuf.InvalidProtocolBufferException;
import io.financechain.client.Verifier;
import io.financechain.format.TreeHead;
import io.financechain.format.VerificationException;
import io.financechain.server.audit.Audit;
import io.financechain.server.audit.Replay;
import io.financechain.server.audit.Report;
import io.financechain.server.audit.StoredTransactions;
import io.financechain.server.ledger.ApiLevels;
import io.financechain.server.ledger.Names;
import io.financechain.server.store.RefusalTable;
import io.financechain.server.store.database.StorageException;
import io.financechain.server.store.folder.DataFolder;
import io.financechain.server.store.folder.Draft;
import io.financechain.server.store.folder.LedgerFolder;
import io.financechain.server.store.folder.NewLedger;
import io.financechain.server.store.folder.StoppedLedger;
import io.financechain.server.store.v1.BackupRecord;
import io.financechain.v1.Checkpoint;
import io.financechain.v1.Header;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Builds a ledger from a backup or from another folder, in a folder that lacks it. Every
 * transaction goes through the rules again, as in an audit. If it throws, the folder still lacks
 * the ledger.
 *
 * @param verifierKey that must have signed the source; if null, the one that it names
 */
public record Restore(DataFolder data, @Nullable String verifierKey, Until until, Audit audit) {
  /**
   * What was restored.
   *
   * @param verifierKey the key that had signed it, if that is known
   * @param signedSize how many of its transactions that signature covers
   */
  public record Result(
      String ledger, Report report, @Nullable String verifierKey, long signedSize) {}

  public Result fromBackup(InputStream backup) throws IOException, VerificationException {
    BackupReader reader = new BackupReader(backup);
    BackupRecord first = reader.next();
    if (first == null || !Names.isPlain(first.getLedger())) {
      throw new VerificationException("the backup is damaged: it names no ledger");
    }
    if (first.getApiLevel() > ApiLevels.LATEST) {
      throw new VerificationException(
          "the backup is of a newer FinanceChain; restore it with that version");
    }
    String name = first.getLedger();
    makeRoomFor(name);
    try (Draft draft =
        draft(name, Header.parseFrom(first.getHeader()), ApiLevels.read(first.getApiLevel()))) {
      BackupContents contents = new BackupContents(reader);
      contents.copyRefusals(draft.store());
      CutJournal journal = new CutJournal(contents, until);
      Result result;
      try (Replay replay = new Replay(draft.store())) {
        audit.addAll(journal, replay);
        TreeHead found = journal.head(replay.flush(), Long.MAX_VALUE);
        String signer = signer(contents.checkpoint());
        audit.requireSigned(found, contents.checkpoint(), new Verifier(signer));
        journal.requireReached(replay.size());
        result = new Result(name, audit.finish(replay), signer, replay.size());
      }
      install(name, draft);
      return result;
    } catch (InvalidProtocolBufferException | IllegalArgumentException e) {
      throw new VerificationException("the backup is damaged: " + e.getMessage());
    }
  }

  /** The source is a ledger that no process is using. It is only read. */
  public Result fromFolder(LedgerFolder source, String name)
      throws IOException, VerificationException {
    Checkpoint kept = source.keptCheckpoint();
    if (kept == null && verifierKey != null) {
      throw new VerificationException(
          "that folder has no checkpoint, as only a live copy has one, so --key would check nothing");
    }
    makeRoomFor(name);
    try (StoppedLedger old = new StoppedLedger(source);
        Draft draft = draft(name, old.header(), old.apiLevel())) {
      old.refusals().copyTo(draft.store());
      CutJournal journal =
          new CutJournal(new StoredTransactions(old.journal(), 0, old.size()), until);
      Result result;
      try (Replay replay = new Replay(draft.store())) {
        audit.addAll(journal, replay);
        if (kept != null) {
          audit.requireSigned(
              journal.head(replay.flush(), kept.getSize()), kept, new Verifier(signer(kept)));
        }
        long signed = kept == null ? 0 : Math.min(kept.getSize(), replay.size());
        if (verifierKey != null && signed < replay.size()) {
          throw new VerificationException(
              "that key has signed only %1$s of the %2$s transactions. Run 'follow' on that folder again, or give --until %1$s"
                  .formatted(signed, replay.size()));
        }
        journal.requireReached(replay.size());
        result = new Result(name, audit.finish(replay), kept == null ? null : signer(kept), signed);
      }
      install(name, draft);
      return result;
    } catch (IllegalArgumentException e) {
      throw new VerificationException("the folder is damaged: " + e.getMessage());
    }
  }

  private String signer(Checkpoint checkpoint) {
    return verifierKey != null ? verifierKey : checkpoint.getVerifierKey();
  }

  private void makeRoomFor(String name) {
    data.requireNotOfNode("a backup can only seed a new one");
    List<String> ledgers = data.found();
    if (ledgers.contains(name)) {
      throw new StorageException(
          "the folder has a ledger " + name + ", and a restore overwrites nothing");
    }
    if (ledgers.isEmpty()) {
      // Listed first, so that after a crash in here no server starts on the folder as on a new one.
      data.list(name);
    }
  }

  private Draft draft(String name, Header header, int apiLevel) throws VerificationException {
    return data.draft(name, NewLedger.forCopy(Audit.checked(header), apiLevel));
  }

  private void install(String name, Draft draft) {
    RefusalTable.bringToEnd(draft.store());
    draft.finish();
    data.install(name);
  }
}
