package io.financechain.server.engine;

import io.financechain.server.refusal.Refusal;
import io.financechain.v1.Receipt;

/** What became of a proposal. */
public sealed interface Outcome {
  /**
   * Its transaction is durable.
   *
   * @param receipt an encoded {@link Receipt}: a batch's reply is cheap to join from these, and
   *     dear to encode in one go
   */
  @SuppressWarnings("ArrayRecordComponent") // It is never compared or changed.
  record Accepted(byte[] receipt) implements Outcome {}

  /**
   * It changed nothing.
   *
   * @param replayed whether an earlier request under the same key got this refusal
   */
  record Refused(Refusal refusal, boolean replayed) implements Outcome {}
}
