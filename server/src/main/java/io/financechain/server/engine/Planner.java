package io.financechain.server.engine;

import io.financechain.server.ledger.Atomic;
import io.financechain.server.ledger.Submission;
import io.financechain.server.ledger.Write;
import io.financechain.server.store.Store;
import io.financechain.server.store.View;
import io.financechain.server.store.index.AccountCache;
import io.financechain.server.store.index.AccountsAhead;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Cuts jobs into segments, and keeps what those have reserved. Only the intake's thread uses it.
 *
 * <p>Accounts are shared through their mailboxes. An executor stays at least until all that it did
 * is durable, so one that is started anew finds its head in the store. The rest of the state is
 * <em>claimed</em> by one segment until that is durable. Whatever is not claimed is therefore up to
 * date in a view that was opened after the last {@link #releaseDurable}. A segment that holds
 * claims waits for none, so there is no deadlock.
 */
final class Planner {
  private final Store store;
  private final Mailboxes mailboxes;
  private final MemoryBudget memory;
  private final AccountCache<AccountExecutor> executors = new AccountCache<>();
  private final AccountsAhead<AccountExecutor> ahead = new AccountsAhead<>(executors);
  private final Claims claims = new Claims();
  private final SegmentFiller.Shared shared;

  /** In the order of their turns. */
  private final Queue<Segment> inFlight = new ArrayDeque<>();

  private long legsInFlight;
  private long lastTurn;
  private volatile int cachedAccounts;

  /**
   * What {@link #plan} gives.
   *
   * @param segment to run, if any
   * @param obstacle what must complete before the job is planned further, if anything
   */
  record Plan(@Nullable Segment segment, @Nullable CompletableFuture<Void> obstacle) {}

  Planner(Store store, Mailboxes mailboxes, MemoryBudget memory) {
    this.store = store;
    this.mailboxes = mailboxes;
    this.memory = memory;
    this.shared = new SegmentFiller.Shared(executors, ahead, claims, store.fingerprints());
  }

  /** Takes the job's next writes, as many as can run now. */
  Plan plan(Job job, View view) {
    int fullLegs = memory.options.segmentLegs();
    Segment segment = new Segment(job, mailboxes.nextTurn(), Math.min(job.remaining(), fullLegs));
    SegmentFiller filler = new SegmentFiller(segment, view, shared);
    CompletableFuture<Void> obstacle = null;
    while (obstacle == null && job.hasNext() && filler.legs() < fullLegs) {
      if (job.next % AccountsAhead.WRITES == 0 && job.remaining() > 1) {
        lookAhead(job, view);
      }
      Submission next = job.unplanned(job.next);
      if (next != null) {
        obstacle = next instanceof Write write ? filler.take(write) : filler.take((Atomic) next);
      }
      if (obstacle == null) {
        job.advance();
      }
    }
    ahead.forget();
    if (segment.steps.isEmpty()) {
      return new Plan(null, obstacle);
    }
    inFlight.add(segment);
    legsInFlight += segment.legs;
    lastTurn = segment.turn.number;
    job.lastTurn = segment.turn.queueBehind(job.lastTurn);
    job.segmentsInFlight++;
    job.durable = segment.durable;
    return new Plan(segment, obstacle);
  }

  /** Lets go of the claims of the segments that have become durable, and of idle accounts. */
  void releaseDurable() {
    inFlight.removeIf(this::releaseIfDurable);
    Segment oldest = inFlight.peek();
    executors.trimTo(
        store.limits().accountBytes(), oldest == null ? lastTurn : oldest.turn.number - 1);
    cachedAccounts = executors.size();
  }

  /** Returns whether more legs may be planned. They take far more memory than their requests do. */
  boolean hasRoom() {
    return legsInFlight < memory.plannedLegsEach();
  }

  /** Returns the segment that has claimed what a write without a key needs, or null. */
  @Nullable Segment claimant(Write write) {
    return claims.holder(write, 0);
  }

  /** Frees the accounts, once the intake has ended. Metrics may still ask this for its count. */
  void dropAccounts() {
    executors.clear();
    cachedAccounts = 0;
  }

  /** Any thread may ask, and gets a count that is a moment old. */
  int cachedAccounts() {
    return cachedAccounts;
  }

  /** Brings what the job's next few writes need into the processor's cache. */
  private void lookAhead(Job job, View view) {
    int end = job.next + Math.min(AccountsAhead.WRITES, job.remaining());
    view.keys().prefetch(job.fingerprints, job.next, end);
    ahead.forget();
    for (int i = job.next; i < end; i++) {
      if (job.unplanned(i) instanceof Write write) {
        write.request().accounts(ahead);
      }
    }
    ahead.findAll();
  }

  private boolean releaseIfDurable(Segment segment) {
    if (!segment.durable.isDone()) {
      return false;
    }
    legsInFlight -= segment.legs;
    segment.job.segmentsInFlight--;
    segment.steps.forEach(claims::release);
    return true;
  }
}
