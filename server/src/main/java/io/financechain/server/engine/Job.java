package io.financechain.server.engine;

import io.financechain.server.ledger.Owners;
import io.financechain.server.ledger.Validation;
import io.financechain.server.refusal.RefusalException;
import io.financechain.v1.Transaction;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** The proposals of one call, and their outcomes so far. One thread works on it at a time. */
final class Job {
  final List<Transaction> proposals;
  final CompletableFuture<List<Outcome>> done;

  /** The first proposal that no segment has taken yet. */
  int next;

  private final @Nullable Outcome[] outcomes;

  Job(List<Transaction> proposals, CompletableFuture<List<Outcome>> done) {
    this.proposals = proposals;
    this.done = done;
    this.outcomes = new Outcome[proposals.size()];
  }

  /** Refuses the proposals that are malformed or falsely signed. */
  void screen(String ledgerId) {
    for (int i = 0; i < outcomes.length; i++) {
      try {
        Validation.check(proposals.get(i));
        Owners.checkKeysAndSignatures(ledgerId, proposals.get(i));
      } catch (RefusalException e) {
        settle(i, new Outcome.Refused(e.refusal(), false));
      }
    }
  }

  void settle(int index, Outcome outcome) {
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
