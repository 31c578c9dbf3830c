package io.financechain.server.cluster.raft;

import com.google.protobuf.ByteString;
import io.financechain.server.store.database.StorageException;
import io.financechain.server.store.v1.EntryRecord;
import java.util.ArrayList;
import java.util.List;
import org.apache.ratis.server.protocol.TermIndex;
import org.jspecify.annotations.Nullable;

/**
 * Gathers a commit that came as several entries, since an atomic group made it too large for one.
 * Nothing of it reaches the state before its last entry. If that never comes, the rest is dropped
 * at the next entry, with which any leader begins.
 */
final class SplitCommit {
  private final List<ByteString> transactions = new ArrayList<>();
  private @Nullable TermIndex before;

  /**
   * Takes the next entry that counts.
   *
   * @param previous the place in the log just before it
   * @return what to apply, or null if more must come first
   */
  @Nullable EntryRecord add(EntryRecord entry, TermIndex previous) {
    if (entry.getEarlierTransactions() == 0) {
      transactions.clear();
      before = null;
    } else if (entry.getEarlierTransactions() != transactions.size()) {
      throw new StorageException("its log has the end of a commit without the start");
    }
    if (!entry.getContinues() && transactions.isEmpty()) {
      return entry;
    }
    transactions.addAll(entry.getTransactionsList());
    if (entry.getContinues()) {
      before = before != null ? before : previous;
      return null;
    }
    EntryRecord whole =
        entry.toBuilder().clearTransactions().addAllTransactions(transactions).build();
    transactions.clear();
    before = null;
    return whole;
  }

  /** Returns how far the state reaches. What is only gathered must be read from the log again. */
  TermIndex settled(TermIndex applied) {
    return before != null ? before : applied;
  }
}
