package io.financechain.server.engine;

import io.financechain.server.ledger.Decision;
import io.financechain.server.ledger.Key;
import io.financechain.server.ledger.KeyUse;
import io.financechain.server.ledger.Transaction;
import io.financechain.server.ledger.chain.Applied;
import io.financechain.server.ledger.chain.Heads;
import io.financechain.server.store.Group;
import io.financechain.server.store.GroupWriter;
import io.financechain.v1.Header;
import org.jspecify.annotations.Nullable;

/**
 * The end of the journal. It gives an approved write its sequence and time, and applies it, in one
 * step. So the next group is always a gapless stretch, and a refusal in it comes after all that it
 * saw.
 */
final class Sequencer {
  private final LedgerClock clock;
  private final GroupWriter group;
  private long sequence;
  private @Nullable Throwable broken;

  /** A turn's side of a transaction. */
  interface Applier extends Heads {
    /** Is shown a transaction that has just been applied, before the next is. */
    void applied(Transaction transaction, Applied applied);
  }

  Sequencer(Header header, long sequence, LedgerClock clock) {
    this.clock = clock;
    this.group = new GroupWriter(header);
    this.sequence = sequence;
  }

  /**
   * Makes a write the next transaction; or does nothing and returns false, if the decision's
   * deadline has come. If this throws, heads may be half changed, and the ledger must stop.
   */
  synchronized boolean append(Segment.Step step, Decision.Approved decision, Applier turn) {
    requireSound();
    long now = clock.nowMicros();
    if (now >= decision.deadlineMicros()) {
      return false;
    }
    try {
      Transaction transaction = decision.stamp(step.write(), ++sequence, now);
      turn.applied(transaction, group.add(transaction, step.fingerprint(), turn));
      return true;
    } catch (RuntimeException | Error e) {
      broken = e;
      throw e;
    }
  }

  synchronized void remember(Key key, KeyUse refusals) {
    group.refuse(key, refusals);
  }

  /** Returns all that was appended or remembered since the last call. */
  synchronized Group take() {
    requireSound();
    return group.take();
  }

  private void requireSound() {
    if (broken != null) {
      throw new IllegalStateException(broken.getMessage(), broken);
    }
  }
}
