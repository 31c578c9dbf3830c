package io.financechain.server.engine;

import com.google.protobuf.ByteString;
import io.financechain.server.refusal.Refusal;

/** What became of a write that needs no turn. */
sealed interface Outcome {
  /** An earlier request under its key made a transaction, and this is the encoded receipt. */
  record Replayed(ByteString receipt) implements Outcome {}

  /** As {@link Replies#refuse}. */
  record Refused(Refusal refusal, boolean replayed) implements Outcome {}
}
