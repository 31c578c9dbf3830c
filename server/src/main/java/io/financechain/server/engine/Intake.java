package io.financechain.server.engine;

import static com.google.common.base.Preconditions.checkState;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.financechain.server.ledger.Request;
import io.financechain.server.ledger.Write;
import io.financechain.server.ledger.chain.Buffer;
import io.financechain.server.refusal.Refusal;
import io.financechain.server.store.Store;
import io.financechain.server.store.View;
import io.financechain.server.wire.ProtoFields;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/**
 * The one thread that puts writes in line. It does their disk reads, so that neither an event loop
 * nor a turn has to, and it expires due holds ahead of whatever arrives after their time.
 */
final class Intake {
  private static final int SWEEP_HOLDS = 4096;

  /** After planning this much, it lets go of what has become durable. */
  private static final int ROUND_LEGS = 512;

  private static final long MIN_WAIT_MICROS = 1_000;

  /** How late an idle ledger notices a hold that was placed just now, or a jump of the clock. */
  private static final long MAX_WAIT_MICROS = 50_000;

  private final Store store;
  private final Planner planner;
  private final LedgerClock clock;
  private final Mailboxes mailboxes;
  private final int briefTurnLegs;
  private final Consumer<Segment> turn;
  private final Consumer<Throwable> halt;

  /** Bounded by admission. */
  private final List<Job> inbox = new ArrayList<>();

  private boolean woken;
  private boolean stopped;

  Intake(
      Store store,
      Planner planner,
      LedgerClock clock,
      Mailboxes mailboxes,
      int briefTurnLegs,
      Consumer<Segment> turn,
      Consumer<Throwable> halt) {
    this.briefTurnLegs = briefTurnLegs;
    this.store = store;
    this.planner = planner;
    this.clock = clock;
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
    Deque<Job> jobs = new ArrayDeque<>();
    long waitMicros = 0;
    while (await(waitMicros, jobs)) {
      // The order matters: all that was let go must be in the view.
      planner.releaseDurable();
      try (View view = store.view()) {
        long now = clock.nowMicros();
        boolean mayWrite = expireDueHolds(view, now);
        for (int legs = 0;
            mayWrite && legs < ROUND_LEGS && !jobs.isEmpty() && planner.hasRoom(); ) {
          legs += advance(jobs.remove(), view, jobs::addFirst);
        }
        long untilWork = jobs.isEmpty() ? view.nextExpiryMicros() - now : 0;
        waitMicros =
            mayWrite && !jobs.isEmpty() && planner.hasRoom()
                ? 0
                : Math.max(MIN_WAIT_MICROS, Math.min(MAX_WAIT_MICROS, untilWork));
      }
    }
  }

  /** Returns whether all due holds have been seen to, and other writes may go ahead. */
  private boolean expireDueHolds(View view, long nowMicros) {
    List<Long> due = view.dueHolds(nowMicros, SWEEP_HOLDS);
    List<Write> expiries = new ArrayList<>(0);
    boolean allInLine = due.size() < SWEEP_HOLDS;
    for (long holdId : due) {
      Write expiry = Write.of(new Request.ExpireHold(holdId));
      Segment claimant = planner.claimant(expiry);
      if (claimant == null) {
        expiries.add(expiry);
      } else if (!claimant.job.caller.equals(Job.SWEEPER)) {
        // A caller's request has the hold and may be refused, so its money is not sure to be freed.
        allInLine = false;
      }
    }
    if (!expiries.isEmpty()) {
      Job job = new Job(expiries, Job.SWEEPER, new Expiries());
      Deque<Job> unplanned = new ArrayDeque<>(List.of(job));
      while (!unplanned.isEmpty()) {
        advance(unplanned.remove(), view, unplanned::add);
      }
      checkState(!job.hasNext(), "an expiry needs something that is claimed or missing");
    }
    return allInLine;
  }

  /** Nobody waits for the receipt of an expiry, and none may be refused. */
  private final class Expiries implements Replies {
    private final ProtoFields unread = new ProtoFields(new Buffer(0));

    @Override
    public ProtoFields beginReceipt(boolean ofGroup) {
      return unread;
    }

    @Override
    public void endReceipt() {
      unread.buffer().clear();
    }

    @Override
    public void refuse(Refusal refusal, boolean replayed) {
      halt.accept(new IllegalStateException("a due hold did not expire: " + refusal.message()));
    }
  }

  /** Plans and starts a job's next segment, and returns roughly how many legs that took. */
  @CanIgnoreReturnValue
  private int advance(Job job, View view, Consumer<Job> ready) {
    int first = job.next;
    Planner.Plan plan = planner.plan(job, view);
    if (!job.hasNext()) {
      Futures.then(job.durable, (result, failure) -> job.finish());
    } else if (plan.obstacle() != null) {
      Futures.then(plan.obstacle(), (result, failure) -> offer(job));
    } else {
      ready.accept(job);
    }
    Segment segment = plan.segment();
    if (segment != null) {
      mailboxes.start(segment.turn, segment.legs <= briefTurnLegs, () -> turn.accept(segment));
    }
    return Math.max(job.next - first, segment == null ? 1 : segment.legs);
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
