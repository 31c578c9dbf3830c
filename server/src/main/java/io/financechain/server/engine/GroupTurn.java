package io.financechain.server.engine;

import io.financechain.format.Limits;
import io.financechain.server.access.Permissions;
import io.financechain.server.access.Scope;
import io.financechain.server.ledger.Atomic;
import io.financechain.server.ledger.Books;
import io.financechain.server.ledger.Decision;
import io.financechain.server.ledger.Rehearsal;
import io.financechain.server.ledger.Subject;
import io.financechain.server.ledger.Transaction;
import io.financechain.server.ledger.Write;
import io.financechain.server.ledger.chain.Applied;
import io.financechain.server.ledger.chain.Buffer;
import io.financechain.server.refusal.Refusal;
import io.financechain.server.refusal.RefusalException;
import io.financechain.server.wire.ProtoFields;
import io.financechain.server.wire.Receipts;
import io.financechain.v1.AtomicResponse;
import io.financechain.v1.PreviewResponse;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Runs an atomic group or a preview. Its items are first rehearsed, each on the books as those
 * before it would leave them. Only if all pass is any applied.
 *
 * <p>That is done at the journal's end with nothing in between, since an item may act on an earlier
 * one by its sequence, and all get one time.
 */
final class GroupTurn extends Turn {
  private final List<Segment.Step> steps;
  private final Segment.GroupPlan plan;
  private final int indexInJob;
  private final Map<String, AccountExecutor> executors = new HashMap<>();
  private final Map<Long, Subject> subjects = new HashMap<>();

  /** The fields of its AtomicResponse or PreviewResponse. */
  private final ProtoFields receipts = new ProtoFields(new Buffer(256));

  private @Nullable Refusal refusal;
  private boolean isOutdated;

  /** It has the segment's steps from one index up to but without another. */
  GroupTurn(Turns turns, Segment segment, int from, int to, Segment.GroupPlan plan) {
    super(turns, segment);
    this.steps = segment.steps.subList(from, to);
    this.plan = plan;
    this.indexInJob = steps.get(0).index();
    for (int i = segment.executorsStart(from); i < segment.executorsStart(to); i++) {
      executors.put(segment.ids.get(i), segment.executors.get(i));
    }
    for (Segment.Step step : steps) {
      if (step.subject() != null) {
        subjects.put(step.write().request().subject(), step.subject());
      }
    }
  }

  void run() {
    refusal = plan.earlierRefusal();
    if (refusal == null) {
      turns.sequencer.appendGroup(steps, this::rehearse, this);
    }
    if (isOutdated) {
      return;
    }
    if (refusal != null) {
      if (!plan.isPreview()) {
        turns.remember(job, steps, refusal);
      }
      job.refuse(indexInJob, refusal, plan.earlierRefusal() != null);
      return;
    }
    Buffer bytes = receipts.buffer();
    job.beginReceipt(indexInJob, true).buffer().put(bytes.array(), 0, bytes.size());
    job.endReceipt();
    if (plan.isPreview()) {
      job.noteUncommittedAnswer();
    }
  }

  /** Returns the transactions to apply, which are all or none. */
  private List<Transaction> rehearse(Sequencer.End end) {
    isOutdated = !plan.foundAll() && hasAppeared(end);
    if (isOutdated) {
      return List.of();
    }
    settings = end.settings();
    Rehearsal books = new Rehearsal(this);
    List<Transaction> transactions = new ArrayList<>(steps.size());
    int legs = 0;
    for (Segment.Step step : steps) {
      Write item = step.write();
      Subject subject = books.subject(item.request().subject());
      legs += Atomic.legsOf(item.request(), subject);
      if (legs > Limits.GROUP_LEGS) {
        refusal = Atomic.tooManyLegs();
        return List.of();
      }
      Decision decision = decide(step, subject, books, end.nowMicros());
      if (decision instanceof Decision.Refused refused) {
        refusal = refused.refusal().ofItem(transactions.size());
        return List.of();
      }
      Transaction transaction =
          ((Decision.Approved) decision)
              .stamp(item, end.nextSequence() + transactions.size(), end.nowMicros());
      transactions.add(transaction);
      books.enter(transaction);
      if (plan.isPreview()) {
        int start = receipts.beginLong(PreviewResponse.RECEIPTS_FIELD_NUMBER);
        // A real write shows its balances to any token, but leaves its name in the journal.
        Predicate<String> shown = job.caller.scopes().contains(Scope.READ) ? mayRead : id -> false;
        Receipts.preview(turns.ledgerId, transaction, books, shown, receipts);
        receipts.endLong(start);
      }
    }
    return plan.isPreview() ? List.of() : transactions;
  }

  /** Returns whether others may have made something that its plan lacks. */
  private boolean hasAppeared(Sequencer.End end) {
    return end.lastDefinition() > plan.plannedAt()
        || steps.stream()
            .mapToLong(step -> step.write().request().subject())
            .anyMatch(subject -> subject > plan.plannedAt() && subject < end.nextSequence());
  }

  private Decision decide(
      Segment.Step step, @Nullable Subject subject, Books books, long nowMicros) {
    if (subject != null && step.subject() == null) {
      // It is an earlier item of this group, which the planner could not judge.
      try {
        Permissions.checkSubject(job.caller, step.write().request(), subject);
      } catch (RefusalException e) {
        return new Decision.Refused(e.refusal());
      }
    }
    return turns.decide(job.caller, step.write(), books, nowMicros);
  }

  @Override
  public void applied(Transaction transaction, Applied applied) {
    int start = receipts.beginLong(AtomicResponse.RECEIPTS_FIELD_NUMBER);
    Receipts.write(turns.ledgerId, transaction, applied, mayRead, receipts);
    receipts.endLong(start);
  }

  @Override
  public @Nullable Subject subject(long sequence) {
    return subjects.get(sequence);
  }

  @Override
  @Nullable AccountExecutor executorOrNull(String id) {
    return executors.get(id);
  }
}
