package io.financechain.server.audit;

import com.google.protobuf.ByteString;
import io.financechain.format.VerificationException;
import io.financechain.server.store.JournalTable;
import io.financechain.server.store.database.StorageException;
import io.financechain.server.wire.Recorded;
import java.util.Collections;
import java.util.Iterator;
import org.jspecify.annotations.Nullable;

/** A stretch of a stopped ledger's journal. */
public final class StoredTransactions implements Pages.Source {
  private static final int READ_BYTES = 256 * 1024;

  private final JournalTable journal;
  private final long last;
  private long sequence;
  private Iterator<ByteString> records = Collections.emptyIterator();

  /** It has those after one sequence, and up to another. */
  public StoredTransactions(JournalTable journal, long after, long last) {
    this.journal = journal;
    this.sequence = after;
    this.last = last;
  }

  @Override
  public @Nullable Recorded next() throws VerificationException {
    if (sequence >= last) {
      return null;
    }
    try {
      if (!records.hasNext()) {
        records = journal.recordsAfter(sequence, READ_BYTES).iterator();
      }
      Recorded recorded = Recorded.parse(records.next());
      sequence++;
      return recorded;
    } catch (StorageException | IllegalArgumentException e) {
      throw new VerificationException(
          "transaction " + (sequence + 1) + " cannot be read: " + e.getMessage());
    }
  }
}
