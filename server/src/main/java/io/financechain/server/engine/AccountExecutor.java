package io.financechain.server.engine;

import io.financechain.server.ledger.Head;
import org.jspecify.annotations.Nullable;

/** One account's mailbox, and the head of its chain. */
final class AccountExecutor {
  final String id;
  final Mailboxes.Mailbox mailbox = new Mailboxes.Mailbox();

  /**
   * Null until the account is opened, and ahead of the store until a commit catches up. Only a turn
   * in the mailbox touches it, or the registry while there is none.
   */
  @Nullable Head head;

  /** The registry's count of segments that need this executor and are not yet durable. */
  int pins;

  /** What the registry has counted for this executor against its budget. */
  int weight;

  AccountExecutor(String id, @Nullable Head head) {
    this.id = id;
    this.head = head;
  }
}
