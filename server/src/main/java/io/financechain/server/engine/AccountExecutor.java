package io.financechain.server.engine;

import io.financechain.server.ledger.Head;
import io.financechain.server.store.PackedHead;
import org.jspecify.annotations.Nullable;

/**
 * One account's mailbox, and the head of its chain. Only a turn in the mailbox touches the head, or
 * the registry while there is none.
 */
final class AccountExecutor extends Mailboxes.Mailbox {
  final String id;

  /** The registry's count of segments that need this executor and are not yet durable. */
  int pins;

  /** The last segment that pinned it. */
  @Nullable Segment pinnedBy;

  /** Null until the account is opened, and ahead of the store until a commit catches up. */
  private @Nullable PackedHead packed;

  /** The same, while one step works on it. */
  private @Nullable Head unpacked;

  AccountExecutor(String id, @Nullable PackedHead packed) {
    this.id = id;
    this.packed = packed;
  }

  @Nullable Head head() {
    if (unpacked == null && packed != null) {
      unpacked = packed.unpack();
    }
    return unpacked;
  }

  @Nullable PackedHead packed() {
    return packed;
  }

  void advance(PackedHead head) {
    packed = head;
    unpacked = null;
  }
}
