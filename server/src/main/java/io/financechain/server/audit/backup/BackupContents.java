package io.financechain.server.audit.backup;

import static com.google.common.base.Preconditions.checkArgument;

import io.financechain.format.VerificationException;
import io.financechain.server.audit.Pages;
import io.financechain.server.store.Group;
import io.financechain.server.store.Store;
import io.financechain.server.store.v1.BackupRecord;
import io.financechain.server.wire.Recorded;
import io.financechain.v1.Checkpoint;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** What a backup has after its first record: the refusals, the transactions and the checkpoint. */
final class BackupContents implements Pages.Source {
  private final BackupReader reader;
  private @Nullable BackupRecord record;
  private int taken;
  private Checkpoint checkpoint = Checkpoint.getDefaultInstance();

  BackupContents(BackupReader reader) {
    this.reader = reader;
  }

  /** Commits the refusals, which come first, to a store. */
  void copyRefusals(Store store) throws IOException, VerificationException {
    do {
      advance();
      if (record != null && record.getRefusedKeysCount() > 0) {
        store.commit(Group.ofRefused(record.getRefusedKeysList()));
      }
    } while (record != null && record.getTransactionsCount() == 0);
  }

  @Override
  public @Nullable Recorded next() throws IOException, VerificationException {
    while (record != null && taken == record.getTransactionsCount()) {
      advance();
      checkArgument(
          record == null || record.getRefusedKeysCount() == 0,
          "it has refusals after transactions");
    }
    return record == null ? null : Recorded.parse(record.getTransactions(taken++));
  }

  /** Returns the checkpoint, once all has been read. */
  Checkpoint checkpoint() {
    return checkpoint;
  }

  private void advance() throws IOException, VerificationException {
    record = reader.next();
    taken = 0;
    if (record != null && !record.getCheckpoint().isEmpty()) {
      checkpoint = Checkpoint.parseFrom(record.getCheckpoint());
    }
  }
}
