package io.financechain.server.audit.backup;

import com.google.protobuf.ByteString;
import io.financechain.format.SigningKey;
import io.financechain.server.query.ProofQueries;
import io.financechain.server.refusal.RefusalException;
import io.financechain.server.store.RefusalTable;
import io.financechain.server.store.View;
import io.financechain.server.store.database.Rows;
import io.financechain.v1.FollowResponse;
import io.financechain.v1.Transaction;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Makes the messages of one Follow call, each from a view of its own. After each, the caller has
 * the transactions up to some sequence, and every refusal that was committed before the last of
 * them.
 */
public final class CommitFeed {
  /** Of transactions, and as much again of refusals. */
  public static final int FULL_BYTES = 256 * 1024;

  private final SigningKey key;
  private long sequence;
  private ByteString refusalsFrom;
  private int apiLevel;
  private boolean isCaughtUp;
  private boolean isOver;

  public CommitFeed(long afterSequence, SigningKey key) {
    if (afterSequence < 0) {
      throw RefusalException.invalid("after_sequence must not be negative");
    }
    this.key = key;
    this.sequence = afterSequence;
    this.refusalsFrom = RefusalTable.placeOf(afterSequence);
  }

  /**
   * Says that the next views may be of another store, which orders the refusals after one
   * transaction in its own way.
   */
  public synchronized void changeStore() {
    refusalsFrom = RefusalTable.placeOf(sequence);
  }

  /** Returns the next message, or null if the view has nothing new. */
  public synchronized @Nullable FollowResponse next(View view) {
    FollowResponse.Builder page = FollowResponse.newBuilder();
    if (apiLevel == 0) {
      page.setHeader(view.header());
      isOver = sequence > view.sequence();
    } else {
      fill(page, view);
      if (page.getTransactionsCount() + page.getRefusedKeysCount() == 0
          && apiLevel == view.apiLevel()) {
        return null;
      }
    }
    apiLevel = view.apiLevel();
    return page.setApiLevel(apiLevel)
        .setLatestSequence(view.sequence())
        .setCheckpoint(ProofQueries.treeHead(view, Math.min(sequence, view.sequence())).sign(key))
        .build();
  }

  /** Returns whether the last view had no more than has been given. */
  public synchronized boolean isCaughtUp() {
    return isCaughtUp;
  }

  /** Returns whether the caller has more than the ledger, so that nothing can follow. */
  public synchronized boolean isOver() {
    return isOver;
  }

  private void fill(FollowResponse.Builder page, View view) {
    List<ByteString> records =
        sequence < view.sequence() ? view.journal().recordsAfter(sequence, FULL_BYTES) : List.of();
    RefusalTable.Stretch refusals =
        view.keys().refusals().inOrder(refusalsFrom, sequence + records.size());
    refusals.keys().forEach(refused -> page.addRefusedKeys(RefusedKeys.message(refused)));
    for (ByteString record : records.subList(0, (int) (refusals.wholeBefore() - sequence))) {
      page.addTransactions(Rows.parse(Transaction.parser(), record));
    }
    sequence = refusals.wholeBefore();
    refusalsFrom = refusals.next();
    isCaughtUp = sequence == view.sequence() && !refusals.hasMore();
  }
}
