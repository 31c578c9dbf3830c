package io.financechain.server.engine;

import io.financechain.server.store.PackedHead;
import io.financechain.server.store.View;
import java.util.HashMap;
import java.util.Map;

/**
 * Starts account executors on demand, and ends them when they are idle. Only the intake's thread
 * uses it.
 *
 * <p>An executor stays pinned until all that it did is durable. So the head that it leaves equals
 * what any later view of the store has, and it can be started again from the cache or from there.
 */
final class Registry {
  private final Map<String, AccountExecutor> live = new HashMap<>();
  private HeadCache idle = new HeadCache(0);
  private long budgetBytes;

  /** Sets the memory for idle accounts. If that changes it, they are read from the store again. */
  void limitTo(long bytes) {
    if (bytes != budgetBytes) {
      budgetBytes = bytes;
      idle = new HeadCache(bytes);
    }
  }

  /** Any thread may ask, and may get a count that is a moment old. */
  int liveAccounts() {
    return live.size();
  }

  /** Pins an executor, once for each segment. The view must be newer than the last unpin. */
  AccountExecutor pin(String accountId, Segment segment, View view) {
    AccountExecutor executor = live.get(accountId);
    if (executor == null) {
      PackedHead head = idle.get(accountId);
      executor =
          new AccountExecutor(accountId, head != null ? head : view.heads().findPacked(accountId));
      live.put(accountId, executor);
    }
    if (executor.pinnedBy != segment) {
      executor.pinnedBy = segment;
      executor.pins++;
      segment.executors.add(executor);
    }
    return executor;
  }

  void unpin(AccountExecutor executor) {
    executor.pins--;
    if (executor.pins == 0) {
      live.remove(executor.id);
      PackedHead head = executor.packed();
      // Naming an account that does not exist leaves nothing behind.
      if (head != null) {
        idle.put(executor.id, head);
      }
    }
  }
}
