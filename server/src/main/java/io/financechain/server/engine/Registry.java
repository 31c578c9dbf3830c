package io.financechain.server.engine;

import io.financechain.server.ledger.Head;
import io.financechain.server.store.View;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * Starts account executors on demand, and evicts those used longest ago when memory is short. Only
 * the intake's thread uses it.
 *
 * <p>An executor stays pinned until all that it did is durable. So one that is evicted equals what
 * any later view of the store has, and can be started again from there.
 */
final class Registry {
  private final long budgetBytes;
  private final Map<String, AccountExecutor> leastRecentFirst =
      new LinkedHashMap<>(1024, 0.75f, true);
  private long bytes;

  Registry(long budgetBytes) {
    this.budgetBytes = budgetBytes;
  }

  /** The view must have been opened after the last {@link #unpin}. */
  AccountExecutor pin(String accountId, View view) {
    AccountExecutor executor =
        leastRecentFirst.computeIfAbsent(
            accountId, id -> new AccountExecutor(id, view.heads().find(id)));
    executor.pins++;
    return executor;
  }

  void unpin(AccountExecutor executor) {
    executor.pins--;
    if (executor.pins > 0) {
      return;
    }
    Head head = executor.head;
    if (head == null) {
      // Naming an account that does not exist leaves nothing behind.
      leastRecentFirst.remove(executor.id);
    } else {
      int weight = head.weight();
      bytes += weight - executor.weight;
      executor.weight = weight;
    }
  }

  void evictToBudget() {
    Iterator<AccountExecutor> executors = leastRecentFirst.values().iterator();
    while (bytes > budgetBytes && executors.hasNext()) {
      AccountExecutor executor = executors.next();
      if (executor.pins == 0) {
        executors.remove();
        bytes -= executor.weight;
      }
    }
  }
}
