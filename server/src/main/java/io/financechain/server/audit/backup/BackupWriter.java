package io.financechain.server.audit.backup;

import com.google.common.hash.Hasher;
import com.google.common.hash.Hashing;
import com.google.common.primitives.Ints;
import com.google.protobuf.ByteString;
import io.financechain.format.SigningKey;
import io.financechain.server.ledger.ApiLevels;
import io.financechain.server.query.ProofQueries;
import io.financechain.server.store.View;
import io.financechain.server.store.v1.BackupRecord;
import io.financechain.v1.Checkpoint;
import org.jspecify.annotations.Nullable;

/**
 * Makes a backup a piece at a time, each from a view of its own, so it holds nothing up.
 *
 * <p>The refusals come first, and the journal's end is fixed only then. So each refusal's cause is
 * in the journal, and so is any transaction that took the place of a refusal under its key.
 */
public final class BackupWriter {
  static final ByteString MAGIC = ByteString.copyFromUtf8("FinanceChain backup 1\n");

  public static final int FULL_PIECE_BYTES = 256 * 1024;

  private final String ledger;
  private final SigningKey key;
  private final Hasher checksum = Hashing.sha256().newHasher();

  private boolean begun;
  private @Nullable ByteString nextKey = ByteString.EMPTY;
  private @Nullable Checkpoint checkpoint;
  private long written;
  private boolean done;

  public BackupWriter(String ledger, SigningKey key) {
    this.ledger = ledger;
    this.key = key;
  }

  /** Returns the file's next bytes, which may be none. */
  public synchronized ByteString next(View view) {
    if (!begun) {
      begun = true;
      return counted(
          MAGIC.concat(
              framed(
                  BackupRecord.newBuilder()
                      .setLedger(ledger)
                      .setApiLevel(ApiLevels.stored(view.apiLevel()))
                      .setHeader(view.header().toByteString()))));
    }
    if (nextKey != null) {
      BackupRecord.Builder refusals = BackupRecord.newBuilder();
      nextKey = view.keys().refusals().some(nextKey, refusals::addRefusedKeys);
      return refusals.getRefusedKeysCount() == 0 ? ByteString.EMPTY : counted(framed(refusals));
    }
    if (checkpoint == null) {
      checkpoint = ProofQueries.treeHead(view).sign(key);
    }
    if (written < checkpoint.getSize()) {
      return counted(framed(transactions(view, checkpoint.getSize())));
    }
    done = true;
    ByteString end =
        counted(framed(BackupRecord.newBuilder().setCheckpoint(checkpoint.toByteString())));
    return end.concat(
        framed(
            BackupRecord.newBuilder().setSha256(ByteString.copyFrom(checksum.hash().asBytes()))));
  }

  public synchronized boolean isDone() {
    return done;
  }

  private BackupRecord.Builder transactions(View view, long last) {
    BackupRecord.Builder record = BackupRecord.newBuilder();
    for (ByteString transaction : view.journal().recordsAfter(written, FULL_PIECE_BYTES)) {
      if (written < last) {
        record.addTransactions(transaction);
        written++;
      }
    }
    return record;
  }

  private ByteString counted(ByteString bytes) {
    checksum.putBytes(bytes.asReadOnlyByteBuffer());
    return bytes;
  }

  private static ByteString framed(BackupRecord.Builder record) {
    ByteString bytes = record.build().toByteString();
    return ByteString.copyFrom(Ints.toByteArray(bytes.size())).concat(bytes);
  }
}
