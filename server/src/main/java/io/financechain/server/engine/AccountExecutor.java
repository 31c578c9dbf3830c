package io.financechain.server.engine;

import io.financechain.server.ledger.chain.Head;
import io.financechain.server.store.index.AccountCache;
import org.jspecify.annotations.Nullable;

/**
 * One account's mailbox, and the head of its chain. It lives as long as the account is cached. Only
 * a turn in the mailbox touches the head, which is ahead of the store until a commit catches up.
 */
final class AccountExecutor extends AccountCache.Entry {
  AccountExecutor(String id, @Nullable Head head) {
    super(id, head);
  }

  /** Puts a turn at the end of its mailbox. Only the intake's thread may. */
  void join(Mailboxes.Turn turn) {
    lastUse = turn.queueBehind(lastUse);
  }
}
