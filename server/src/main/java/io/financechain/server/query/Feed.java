package io.financechain.server.query;

import io.financechain.server.access.Caller;
import io.financechain.server.access.Sight;
import io.financechain.server.ledger.chain.Head;
import io.financechain.server.refusal.RefusalException;
import io.financechain.server.store.View;
import io.financechain.v1.Transaction;
import java.util.ArrayList;
import java.util.List;

/**
 * The next few transactions for a watcher.
 *
 * @param through the sequence up to which nothing else is for this watcher
 */
public record Feed(List<Transaction> transactions, long through) {
  private static final int FULL_BYTES = 16 * 1024;

  /** Reads on from a sequence, in the whole journal or, if an account is named, along its chain. */
  public static Feed after(View view, Caller caller, long sequence, String accountId) {
    if (sequence < 0 || sequence > view.sequence()) {
      throw RefusalException.invalid(
          "after_sequence must be 0 to the ledger's latest, "
              + view.sequence()
              + ", but is "
              + sequence);
    }
    List<Transaction> found =
        accountId.isEmpty()
            ? view.journal().after(sequence, FULL_BYTES)
            : alongChain(view, sequence, AccountQueries.covered(caller, accountId));
    return new Feed(
        found.stream()
            .filter(transaction -> Sight.sees(caller, transaction))
            .map(transaction -> Sight.of(caller, transaction))
            .toList(),
        found.isEmpty() ? view.sequence() : found.get(found.size() - 1).getSequence());
  }

  private static List<Transaction> alongChain(View view, long after, String accountId) {
    Head head = view.heads().find(accountId);
    if (head == null || head.sequence() <= after) {
      return List.of();
    }
    Chain chain = new Chain(view, head);
    List<Transaction> found = new ArrayList<>();
    long bytes = 0;
    long seen = chain.lastHeight((sequence, time) -> sequence <= after);
    for (long height = seen + 1; height <= head.height() && bytes < FULL_BYTES; height++) {
      Transaction transaction = chain.transaction(height);
      found.add(transaction);
      bytes += transaction.getSerializedSize();
    }
    return found;
  }
}
