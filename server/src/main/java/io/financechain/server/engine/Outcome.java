package io.financechain.server.engine;

import io.financechain.server.refusal.Refusal;
import io.financechain.v1.AtomicResponse;
import io.financechain.v1.Receipt;

/** What became of a write or a group that needs no turn. */
sealed interface Outcome {
  /** An earlier request under its key made a transaction. */
  record Replayed(Receipt receipt) implements Outcome {}

  /** The same group was applied before. */
  record ReplayedGroup(AtomicResponse receipts) implements Outcome {}

  /** As {@link Replies#refuse}. */
  record Refused(Refusal refusal, boolean replayed) implements Outcome {}
}
