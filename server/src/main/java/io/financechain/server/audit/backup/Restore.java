package io.financechain.server.audit.backup;

import com.google.protobuf.InvalidProtocolBufferException;
import io.financechain.format.VerificationException;
import io.financechain.server.audit.Audit;
import io.financechain.server.audit.Replay;
import io.financechain.server.audit.Report;
import io.financechain.server.ledger.ApiLevels;
import io.financechain.server.ledger.Names;
import io.financechain.server.store.database.StorageException;
import io.financechain.server.store.folder.DataFolder;
import io.financechain.server.store.folder.Draft;
import io.financechain.server.store.folder.NewLedger;
import io.financechain.server.store.v1.BackupRecord;
import io.financechain.v1.Checkpoint;
import io.financechain.v1.Header;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Builds a ledger from a backup. Every transaction goes through the rules again, as in an audit.
 */
public final class Restore {
  private Restore() {}

  /** What was restored, and the key that had signed it. */
  public record Result(String ledger, Report report, String verifierKey) {}

  /**
   * Restores into a folder that lacks the ledger. If it throws, the folder still lacks it.
   *
   * @param verifierKey that must have signed the backup; if null, the one that it names
   */
  public static Result into(
      DataFolder data, InputStream backup, @Nullable String verifierKey, Audit audit)
      throws IOException, VerificationException {
    BackupReader reader = new BackupReader(backup);
    BackupRecord first = reader.next();
    if (first == null || !Names.isPlain(first.getLedger())) {
      throw new VerificationException("the backup is damaged: it names no ledger");
    }
    if (first.getApiLevel() > ApiLevels.LATEST) {
      throw new VerificationException(
          "the backup is of a newer FinanceChain; restore it with that version");
    }
    data.requireNotOfNode("a backup can only seed a new one");
    List<String> ledgers = data.found();
    if (ledgers.contains(first.getLedger())) {
      throw new StorageException(
          "the folder has a ledger " + first.getLedger() + ", and a restore overwrites nothing");
    }
    if (ledgers.isEmpty()) {
      // Listed first, so that after a crash in here no server starts on the folder as on a new one.
      data.list(first.getLedger());
    }
    try (Draft draft =
        data.draft(
            first.getLedger(),
            NewLedger.forCopy(
                Audit.checked(Header.parseFrom(first.getHeader())),
                ApiLevels.read(first.getApiLevel())))) {
      Result result;
      BackupContents contents = new BackupContents(reader);
      contents.copyRefusals(draft.store());
      try (Replay replay = new Replay(draft.store())) {
        audit.addAll(contents, replay);
        Checkpoint checkpoint = contents.checkpoint();
        String signer = verifierKey != null ? verifierKey : checkpoint.getVerifierKey();
        result = new Result(first.getLedger(), audit.finish(replay, checkpoint, signer), signer);
      }
      draft.finish();
      data.install(first.getLedger());
      return result;
    } catch (InvalidProtocolBufferException | IllegalArgumentException e) {
      throw new VerificationException("the backup is damaged: " + e.getMessage());
    }
  }
}
