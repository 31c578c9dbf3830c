package io.financechain.server.engine;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;

import io.financechain.server.access.Caller;
import io.financechain.server.access.Permissions;
import io.financechain.server.ledger.Owners;
import io.financechain.server.ledger.Subject;
import io.financechain.server.ledger.Validation;
import io.financechain.server.refusal.RefusalException;
import io.financechain.v1.Transaction;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * The proposals of one call, and their outcomes so far. Each outcome is settled by one thread: the
 * screener's, the intake's or a turn's.
 */
final class Job extends Mailboxes.Mailbox {

  /** The ledger itself, which expires holds. */
  static final Caller SWEEPER = new Caller("", Set.of(), List.of(), "");

  final CompletableFuture<List<Outcome>> done;

  final Caller caller;

  /** The first proposal that no segment has taken yet. */
  int next;

  /** Its segments that the planner has not let go of. */
  int segmentsInFlight;

  /** Completes once its segments so far are durable, which they become in order. */
  CompletableFuture<Void> durable = completedFuture(null);

  private final @Nullable Transaction[] proposals;
  private final @Nullable Outcome[] outcomes;

  Job(List<Transaction> proposals, CompletableFuture<List<Outcome>> done, Caller caller) {
    this.proposals = proposals.toArray(new Transaction[0]);
    this.done = done;
    this.caller = caller;
    this.outcomes = new Outcome[proposals.size()];
  }

  /** Refuses the proposals that are malformed, not allowed or falsely signed. */
  void screen(String ledgerId) {
    for (int i = 0; i < outcomes.length; i++) {
      try {
        Validation.check(proposal(i));
        Permissions.checkRequest(caller, proposal(i));
        Owners.checkKeysAndSignatures(ledgerId, proposal(i));
      } catch (RefusalException e) {
        settle(i, new Outcome.Refused(e.refusal(), false));
      }
    }
  }

  /**
   * Returns whether the caller may act on a proposal's subject, and refuses the proposal if not.
   */
  boolean allows(int index, Subject subject) {
    try {
      Permissions.checkSubject(caller, proposal(index), subject.transaction());
      return true;
    } catch (RefusalException e) {
      settle(index, new Outcome.Refused(e.refusal(), false));
      return false;
    }
  }

  /** Returns a proposal that is not settled. */
  Transaction proposal(int index) {
    return requireNonNull(proposals[index]);
  }

  void settle(int index, Outcome outcome) {
    proposals[index] = null;
    outcomes[index] = outcome;
  }

  boolean isSettled(int index) {
    return outcomes[index] != null;
  }

  boolean hasNext() {
    return next < outcomes.length;
  }

  void finish() {
    done.complete(List.of(outcomes));
  }
}
