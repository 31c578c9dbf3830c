package io.financechain.server.backup;

import static com.google.common.base.Preconditions.checkArgument;

import com.google.protobuf.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import io.financechain.format.VerificationException;
import io.financechain.server.audit.Audit;
import io.financechain.server.audit.Replay;
import io.financechain.server.audit.Report;
import io.financechain.server.ledger.Names;
import io.financechain.server.store.DataFolder;
import io.financechain.server.store.Draft;
import io.financechain.server.store.Group;
import io.financechain.server.store.StorageException;
import io.financechain.server.store.Store;
import io.financechain.server.store.v1.BackupRecord;
import io.financechain.v1.Checkpoint;
import io.financechain.v1.Header;
import io.financechain.v1.Transaction;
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
        data.draft(first.getLedger(), Audit.checked(Header.parseFrom(first.getHeader())))) {
      Result result;
      try (Replay replay = new Replay(draft.store())) {
        Checkpoint checkpoint = fill(reader, draft.store(), replay, audit);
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

  private static Checkpoint fill(BackupReader reader, Store store, Replay replay, Audit audit)
      throws IOException, VerificationException {
    Checkpoint checkpoint = Checkpoint.getDefaultInstance();
    for (BackupRecord record = reader.next(); record != null; record = reader.next()) {
      if (record.getRefusedKeysCount() > 0) {
        checkArgument(replay.size() == 0, "it has refusals after transactions");
        store.commit(Group.ofRefused(record.getRefusedKeysList()));
      }
      for (ByteString transaction : record.getTransactionsList()) {
        audit.add(replay, Transaction.parseFrom(transaction));
      }
      if (!record.getCheckpoint().isEmpty()) {
        checkpoint = Checkpoint.parseFrom(record.getCheckpoint());
      }
    }
    return checkpoint;
  }
}
