package io.financechain.server.engine;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;

import io.financechain.server.access.Caller;
import io.financechain.server.access.Permissions;
import io.financechain.server.ledger.Validation;
import io.financechain.server.ledger.Write;
import io.financechain.server.ledger.chain.SignedRequests;
import io.financechain.server.refusal.Refusal;
import io.financechain.server.refusal.RefusalException;
import io.financechain.server.store.index.Fingerprints;
import io.financechain.server.wire.ProtoFields;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * The writes of one call, and their outcomes so far. The screener and the intake settle those that
 * need no turn. The turns, which run in order, pass all outcomes on.
 */
final class Job {
  /** The ledger itself, which expires holds. */
  static final Caller SWEEPER = new Caller("", Set.of(), List.of(), "");

  /** Completes once all that it did and saw is durable, with whether any write was refused. */
  final CompletableFuture<Boolean> done = new CompletableFuture<>();

  final Caller caller;

  /** Those of its writes' keys, once it is screened. */
  final long[] fingerprints;

  /** The first write that no segment has taken yet. */
  int next;

  /** Its segments that the planner has not let go of. */
  int segmentsInFlight;

  /** Its own mailbox, which keeps its segments in order. */
  long lastTurn;

  /** Completes once its segments so far are durable, which they become in order. */
  CompletableFuture<Void> durable = completedFuture(null);

  private final @Nullable Write[] writes;
  private final @Nullable Outcome[] settled;
  private final Replies replies;

  /** The first write whose outcome has not been passed on. */
  private int unanswered;

  private boolean hasRefusal;

  Job(List<Write> writes, Caller caller, Replies replies) {
    this.writes = writes.toArray(new Write[0]);
    this.settled = new Outcome[writes.size()];
    this.fingerprints = new long[writes.size()];
    this.caller = caller;
    this.replies = replies;
  }

  /** Refuses the writes that are malformed, not allowed or falsely signed. */
  void screen(String ledgerId, Fingerprints keys) {
    for (int i = 0; i < writes.length; i++) {
      try {
        Write write = requireNonNull(writes[i]);
        Validation.check(write);
        Permissions.checkRequest(caller, write.request());
        SignedRequests.check(ledgerId, write);
        fingerprints[i] = keys.of(write);
      } catch (RefusalException e) {
        settle(i, new Outcome.Refused(e.refusal(), false));
      }
    }
  }

  boolean hasNext() {
    return next < writes.length;
  }

  /** Returns how many writes no segment has taken yet. */
  int remaining() {
    return writes.length - next;
  }

  /** Returns a write that no segment has taken yet, or null if it is settled. */
  @Nullable Write unplanned(int index) {
    return writes[index];
  }

  /** Goes on to the write after the next, which is settled or in a segment. */
  void advance() {
    writes[next++] = null;
  }

  void settle(int index, Outcome outcome) {
    writes[index] = null;
    settled[index] = outcome;
  }

  /** Returns where the receipt of a write goes. {@link #endReceipt} must follow. */
  ProtoFields beginReceipt(int index) {
    answerUpTo(index);
    unanswered++;
    return replies.beginReceipt();
  }

  void endReceipt() {
    replies.endReceipt();
  }

  /** Passes on the refusal that a write got in its turn. */
  void refuse(int index, Refusal refusal) {
    settled[index] = new Outcome.Refused(refusal, false);
    answerUpTo(index + 1);
  }

  void finish() {
    try {
      answerUpTo(writes.length);
      done.complete(hasRefusal);
    } catch (RuntimeException | Error e) {
      done.completeExceptionally(e);
    }
  }

  private void answerUpTo(int index) {
    for (; unanswered < index; unanswered++) {
      Outcome outcome = requireNonNull(settled[unanswered]);
      settled[unanswered] = null;
      if (outcome instanceof Outcome.Refused refused) {
        hasRefusal = true;
        replies.refuse(refused.refusal(), refused.replayed());
      } else {
        replies.beginReceipt().buffer().put(((Outcome.Replayed) outcome).receipt());
        replies.endReceipt();
      }
    }
  }
}
