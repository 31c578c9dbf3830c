package io.financechain.server.engine;

import io.financechain.server.store.Store;
import io.financechain.server.store.View;
import io.financechain.v1.HoldTerms;
import io.financechain.v1.Transaction;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/**
 * The one thread that puts writes in line. It does their disk reads, so that neither an event loop
 * nor a turn has to, and it expires due holds ahead of whatever arrives after their time.
 */
final class Intake {
  private static final int SWEEP_HOLDS = 4096;
  private static final int BRIEF_TURN_LEGS = 64;
  private static final long MIN_WAIT_MICROS = 1_000;

  /** How late an idle ledger notices a hold that was placed just now, or a jump of the clock. */
  private static final long MAX_WAIT_MICROS = 50_000;

  private final Store store;
  private final Planner planner;
  private final Sequencer sequencer;
  private final Mailboxes mailboxes;
  private final Consumer<Segment> turn;
  private final Consumer<Throwable> halt;

  /** Bounded by admission. */
  private final List<Job> inbox = new ArrayList<>();

  private boolean woken;
  private boolean stopped;

  Intake(
      Store store,
      Planner planner,
      Sequencer sequencer,
      Mailboxes mailboxes,
      Consumer<Segment> turn,
      Consumer<Throwable> halt) {
    this.store = store;
    this.planner = planner;
    this.sequencer = sequencer;
    this.mailboxes = mailboxes;
    this.turn = turn;
    this.halt = halt;
  }

  synchronized void offer(Job job) {
    inbox.add(job);
    wake();
  }

  /** Makes it look for due holds now. */
  synchronized void wake() {
    woken = true;
    notifyAll();
  }

  synchronized void stop() {
    stopped = true;
    wake();
  }

  /** Runs until stopped, or throws when a read fails. */
  void run() {
    Queue<Job> jobs = new ArrayDeque<>();
    long waitMicros = 0;
    while (await(waitMicros, jobs)) {
      // The order matters: all that was let go must be in the view.
      planner.releaseDurable();
      try (View view = store.view()) {
        long now = sequencer.nowMicros();
        boolean mayWrite = expireDueHolds(view, now);
        while (mayWrite && !jobs.isEmpty() && planner.hasRoom()) {
          start(jobs.remove(), view);
        }
        long untilWork = jobs.isEmpty() ? view.nextExpiryMicros() - now : 0;
        waitMicros = Math.max(MIN_WAIT_MICROS, Math.min(MAX_WAIT_MICROS, untilWork));
      }
    }
  }

  /** Returns whether all due holds have been seen to, and other writes may go ahead. */
  private boolean expireDueHolds(View view, long nowMicros) {
    List<Long> due = view.dueHolds(nowMicros, SWEEP_HOLDS);
    List<Transaction> expiries = new ArrayList<>(0);
    boolean allInLine = due.size() < SWEEP_HOLDS;
    for (long holdId : due) {
      Transaction expiry =
          Transaction.newBuilder()
              .setType(Transaction.Type.EXPIRE_HOLD)
              .setHold(HoldTerms.newBuilder().setHoldId(holdId))
              .build();
      Segment claimant = planner.claimant(expiry);
      if (claimant == null) {
        expiries.add(expiry);
      } else if (claimant.steps.get(0).proposal().getType() != Transaction.Type.EXPIRE_HOLD) {
        // A caller's request has the hold and may be refused, so its money is not sure to be freed.
        allInLine = false;
      }
    }
    if (!expiries.isEmpty()) {
      Job job = new Job(expiries, new CompletableFuture<>());
      Futures.then(job.done, (outcomes, failure) -> requireExpired(outcomes));
      start(job, view);
    }
    return allInLine;
  }

  private void requireExpired(List<Outcome> outcomes) {
    for (Outcome outcome : outcomes) {
      if (outcome instanceof Outcome.Refused refused) {
        halt.accept(
            new IllegalStateException("a due hold did not expire: " + refused.refusal().message()));
      }
    }
  }

  private void start(Job job, View view) {
    Planner.Plan plan = planner.plan(job, view);
    Segment segment = plan.segment();
    Segment awaited = segment != null ? segment : plan.blocker();
    if (awaited == null) {
      resume(job);
      return;
    }
    Futures.then(awaited.durable, (result, failure) -> resume(job));
    if (segment != null) {
      mailboxes.submit(
          segment.mailboxes(), segment.legs <= BRIEF_TURN_LEGS, () -> turn.accept(segment));
    }
  }

  private void resume(Job job) {
    if (job.hasNext()) {
      offer(job);
    } else {
      job.finish();
    }
  }

  /** Waits for work or the time, moves the inbox to the queue, and returns false once stopped. */
  @SuppressWarnings("WaitNotInLoop") // Waking early only costs a round.
  private synchronized boolean await(long micros, Queue<Job> jobs) {
    if (!woken) {
      try {
        TimeUnit.MICROSECONDS.timedWait(this, micros);
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
        throw new IllegalStateException("the intake was interrupted", e);
      }
    }
    woken = false;
    jobs.addAll(inbox);
    inbox.clear();
    return !stopped;
  }
}
