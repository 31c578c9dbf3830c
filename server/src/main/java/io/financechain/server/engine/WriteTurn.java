package io.financechain.server.engine;

import io.financechain.server.ledger.Decision;
import io.financechain.server.ledger.LedgerSettings;
import io.financechain.server.ledger.Subject;
import io.financechain.server.ledger.Transaction;
import io.financechain.server.ledger.chain.Applied;
import io.financechain.server.wire.Receipts;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Runs those steps of a segment that stand alone, one after another. */
final class WriteTurn extends Turn {
  private Segment.Step step;
  private int executorsStart;

  /** The latest reading of the clock. It is from within this turn, and so from within the call. */
  private long nowMicros;

  WriteTurn(Turns turns, Segment segment) {
    super(turns, segment);
    this.step = segment.steps.get(0);
    this.nowMicros = turns.clock.nowMicros();
  }

  void run(int index) {
    step = segment.steps.get(index);
    executorsStart = segment.executorsStart(index);
    if (index > 0 && segment.steps.get(index - 1).write().group() != null) {
      nowMicros = turns.clock.nowMicros();
    }
    Decision decision = decide();
    while (decision instanceof Decision.Approved approved
        && !turns.sequencer.append(step, approved, settings, this)) {
      // A hold's time has passed or the settings have changed, and the next decision knows.
      nowMicros = turns.clock.nowMicros();
      decision = decide();
    }
    if (decision instanceof Decision.Refused refused) {
      turns.remember(job, List.of(step), refused.refusal());
      job.refuse(step.index(), refused.refusal(), false);
    }
  }

  @SuppressWarnings("ReferenceEquality") // Each change makes new ones.
  private Decision decide() {
    LedgerSettings latest = turns.sequencer.settings();
    if (latest != settings) {
      // The clock must not be behind the transaction that set them.
      settings = latest;
      nowMicros = turns.clock.nowMicros();
    }
    return turns.decide(job.caller, step.write(), this, nowMicros);
  }

  @Override
  public void applied(Transaction transaction, Applied applied) {
    nowMicros = transaction.timeMicros();
    Receipts.write(
        turns.ledgerId, transaction, applied, mayRead, job.beginReceipt(step.index(), false));
    job.endReceipt();
  }

  @Override
  public @Nullable Subject subject(long sequence) {
    return step.subject();
  }

  /** The rules ask with the request's own texts, so nothing need be read to compare them. */
  @Override
  @SuppressWarnings("ReferenceEquality")
  @Nullable AccountExecutor executorOrNull(String id) {
    for (int i = executorsStart; i < step.executorsEnd(); i++) {
      if (segment.ids.get(i) == id) {
        return segment.executors.get(i);
      }
    }
    for (int i = executorsStart; i < step.executorsEnd(); i++) {
      if (segment.ids.get(i).equals(id)) {
        return segment.executors.get(i);
      }
    }
    return null;
  }
}
