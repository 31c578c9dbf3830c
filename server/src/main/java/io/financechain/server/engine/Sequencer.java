package io.financechain.server.engine;

import io.financechain.server.ledger.ApiLevels;
import io.financechain.server.ledger.Decision;
import io.financechain.server.ledger.Key;
import io.financechain.server.ledger.KeyUse;
import io.financechain.server.ledger.LedgerSettings;
import io.financechain.server.ledger.Rules;
import io.financechain.server.ledger.Transaction;
import io.financechain.server.ledger.chain.Applied;
import io.financechain.server.ledger.chain.Heads;
import io.financechain.server.store.Group;
import io.financechain.server.store.GroupWriter;
import io.financechain.server.store.View;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The end of the journal. It gives an approved write its sequence and time, and applies it, in one
 * step. So the next commit is always a gapless stretch of whole atomic groups, and a refusal in it
 * comes after all that it saw.
 *
 * <p>It also has the ledger's settings, and takes no write that was decided under earlier ones. A
 * change of them is thus a barrier across all executors, at which none has to wait.
 */
final class Sequencer {
  private final LedgerClock clock;
  private final GroupWriter commit;
  private volatile LedgerSettings settings;
  private long sequence;
  private long lastDefinition;
  private @Nullable Throwable broken;

  /** A turn's side of a transaction. */
  interface Applier extends Heads {
    /** Is shown a transaction that has just been applied, before the next is. */
    void applied(Transaction transaction, Applied applied);
  }

  /**
   * Where the journal ends, for one who has it alone.
   *
   * @param lastDefinition the latest transaction of this engine that defined an asset, or 0
   */
  record End(long nextSequence, long nowMicros, LedgerSettings settings, long lastDefinition) {}

  Sequencer(View start, LedgerClock clock) {
    this.clock = clock;
    this.commit = new GroupWriter(start.header());
    this.sequence = start.sequence();
    this.settings = start.settings();
  }

  LedgerSettings settings() {
    return settings;
  }

  /**
   * Makes a write the next transaction; or does nothing and returns false, if the decision's
   * deadline has come or the settings have changed. If this throws, heads may be half changed, and
   * the ledger must stop.
   */
  @SuppressWarnings("ReferenceEquality") // Each change makes new ones.
  synchronized boolean append(
      Segment.Step step, Decision.Approved decision, LedgerSettings decidedUnder, Applier turn) {
    requireSound();
    long now = clock.nowMicros();
    if (now >= decision.deadlineMicros() || decidedUnder != settings) {
      return false;
    }
    apply(decision.stamp(step.write(), sequence + 1, now), step.fingerprint(), turn);
    return true;
  }

  /**
   * Has an atomic group decided at the journal's end, and appends it with nothing in between.
   *
   * @param decide gives a transaction for each step, or none
   */
  synchronized void appendGroup(
      List<Segment.Step> steps, Function<End, List<Transaction>> decide, Applier turn) {
    requireSound();
    List<Transaction> decided =
        decide.apply(new End(sequence + 1, clock.nowMicros(), settings, lastDefinition));
    for (int i = 0; i < decided.size(); i++) {
      apply(decided.get(i), steps.get(i).fingerprint(), turn);
    }
  }

  /** Makes the first transaction of a ledger that was made to be strict. */
  synchronized void beginStrict() {
    Transaction first = Rules.strictBeginning(clock.nowMicros());
    commit.add(first, 0, Heads.NONE);
    passed(first);
  }

  synchronized void raiseLevel() {
    commit.raiseLevel(ApiLevels.LATEST);
  }

  /** Keeps refusals under their keys, all in one commit. */
  synchronized void remember(Map<Key, KeyUse> refusals) {
    refusals.forEach(commit::refuse);
  }

  /** Returns all that was appended or remembered since the last call. */
  synchronized Group take() {
    requireSound();
    Group group = commit.take();
    group.refusals().replaceAll((key, use) -> use.committedAfter(sequence));
    return group;
  }

  /** Returns a time that is later than every transaction so far, and not later than any to come. */
  synchronized long cut() {
    return clock.tickMicros();
  }

  private void apply(Transaction transaction, long fingerprint, Applier turn) {
    try {
      turn.applied(transaction, commit.add(transaction, fingerprint, turn));
      passed(transaction);
    } catch (RuntimeException | Error e) {
      broken = e;
      throw e;
    }
  }

  private void passed(Transaction transaction) {
    sequence = transaction.sequence();
    if (transaction.change().asset() != null) {
      lastDefinition = sequence;
    }
    if (transaction.change().settings() != null) {
      settings = transaction.change().settings();
    }
  }

  private void requireSound() {
    if (broken != null) {
      throw new IllegalStateException(broken.getMessage(), broken);
    }
  }
}
