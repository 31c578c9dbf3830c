package io.financechain.server.engine;

import io.financechain.server.refusal.Refusal;
import io.financechain.server.wire.ProtoFields;

/**
 * Where the outcomes of a call's writes go, one after another in the order of the call. They must
 * not be sent before the call has completed.
 */
public interface Replies {
  /**
   * Begins the Receipt of the next write, or the AtomicResponse of a group, and returns where its
   * fields go.
   */
  ProtoFields beginReceipt(boolean ofGroup);

  void endReceipt();

  /**
   * Takes the refusal of the next write, which changed nothing.
   *
   * @param replayed whether an earlier request under the same key got this refusal
   */
  void refuse(Refusal refusal, boolean replayed);
}
