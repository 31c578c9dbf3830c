package io.financechain.server.engine;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;

import com.google.protobuf.ByteString;
import io.financechain.server.access.Caller;
import io.financechain.server.ledger.Atomic;
import io.financechain.server.ledger.Submission;
import io.financechain.server.ledger.Write;
import io.financechain.server.refusal.Refusal;
import io.financechain.server.refusal.RefusalException;
import io.financechain.server.store.index.Fingerprints;
import io.financechain.server.wire.ProtoFields;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * The writes and groups of one call, and their outcomes so far. The screening and the intake settle
 * those that need no turn. The turns, which run in order, pass all outcomes on.
 */
final class Job {
  /** The ledger itself, which expires holds. */
  static final Caller SWEEPER = new Caller("", Set.of(), List.of(), "");

  /**
   * Completes once all that it did and saw is durable, with whether it has an answer that no commit
   * confirms: a refusal or a preview.
   */
  final CompletableFuture<Boolean> done = new CompletableFuture<>();

  final Caller caller;

  /** Those of its writes' keys, once it is screened. A group has 0. */
  final long[] fingerprints;

  /** The first write that no segment has taken yet. */
  int next;

  /** Its segments that the planner has not let go of. */
  int segmentsInFlight;

  /** Its own mailbox, which keeps its segments in order. */
  long lastTurn;

  /** Completes once its segments so far are durable, which they become in order. */
  CompletableFuture<Void> durable = completedFuture(null);

  private final @Nullable Submission[] work;
  private final @Nullable Outcome[] settled;
  private final Replies replies;

  /** The first write whose outcome has not been passed on. */
  private int unanswered;

  private boolean hasUncommittedAnswer;

  Job(List<? extends Submission> work, Caller caller, Replies replies) {
    this.work = work.toArray(new Submission[0]);
    this.settled = new Outcome[work.size()];
    this.fingerprints = new long[work.size()];
    this.caller = caller;
    this.replies = replies;
  }

  void screen(Screening screening, Fingerprints keys) {
    for (int i = 0; i < work.length; i++) {
      try {
        if (work[i] instanceof Write write) {
          screening.check(write);
          fingerprints[i] = keys.of(write);
        } else {
          work[i] = screening.check((Atomic) requireNonNull(work[i]));
        }
      } catch (RefusalException e) {
        settle(i, new Outcome.Refused(e.refusal(), false));
      }
    }
  }

  boolean hasNext() {
    return next < work.length;
  }

  /** Returns how many writes no segment has taken yet. */
  int remaining() {
    return work.length - next;
  }

  /** Returns what the planner has not gone past, or null if it has its outcome. */
  @Nullable Submission unplanned(int index) {
    return work[index];
  }

  /** Goes on to the write after the next, which is settled or in a segment. */
  void advance() {
    work[next++] = null;
  }

  void settle(int index, Outcome outcome) {
    work[index] = null;
    settled[index] = outcome;
  }

  /**
   * Returns where the receipt of a write, or those of a group, go. {@link #endReceipt} must follow.
   */
  ProtoFields beginReceipt(int index, boolean ofGroup) {
    if (ofGroup) {
      // The planner may be waiting to see whether the group was decided.
      work[index] = null;
    }
    answerUpTo(index);
    unanswered++;
    return replies.beginReceipt(ofGroup);
  }

  void endReceipt() {
    replies.endReceipt();
  }

  /** Passes on the refusal that a write or a group got in its turn. */
  void refuse(int index, Refusal refusal, boolean replayed) {
    settle(index, new Outcome.Refused(refusal, replayed));
    answerUpTo(index + 1);
  }

  void noteUncommittedAnswer() {
    hasUncommittedAnswer = true;
  }

  void finish() {
    try {
      answerUpTo(work.length);
      done.complete(hasUncommittedAnswer);
    } catch (RuntimeException | Error e) {
      done.completeExceptionally(e);
    }
  }

  private void answerUpTo(int index) {
    for (; unanswered < index; unanswered++) {
      Outcome outcome = requireNonNull(settled[unanswered]);
      settled[unanswered] = null;
      if (outcome instanceof Outcome.Refused refused) {
        hasUncommittedAnswer = true;
        replies.refuse(refused.refusal(), refused.replayed());
      } else if (outcome instanceof Outcome.Replayed replayed) {
        replay(replayed.receipt().toByteString(), false);
      } else {
        replay(((Outcome.ReplayedGroup) outcome).receipts().toByteString(), true);
      }
    }
  }

  private void replay(ByteString fields, boolean ofGroup) {
    replies.beginReceipt(ofGroup).buffer().put(fields);
    replies.endReceipt();
  }
}
