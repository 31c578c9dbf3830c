package io.financechain.server.ledger;

import static java.util.Objects.requireNonNull;

import io.financechain.server.refusal.Refusal;

/** What the rules make of a write. */
public sealed interface Decision {
  /** The write is refused, and nothing changes. */
  record Refused(Refusal refusal) implements Decision {}

  /**
   * The write becomes a transaction. Nothing after this can fail for the request's sake.
   *
   * @param deadlineMicros the decision holds only for a time before this
   */
  record Approved(Change change, long deadlineMicros) implements Decision {
    Approved(Change change) {
      this(change, Hold.NEVER);
    }

    /** Gives the write its place in the journal, from which a hold takes its id and its expiry. */
    public Transaction stamp(Write write, long sequence, long timeMicros) {
      Hold hold = change.hold();
      Change stamped = change;
      if (hold != null && hold.id() == 0) {
        stamped = change.withHold(hold.placedAt(sequence, timeMicros), null);
      } else if (hold != null
          && write.request() instanceof Request.AdjustHold adjust
          && adjust.expiresInMicros() != null) {
        Hold after = requireNonNull(change.holdAfter());
        stamped = change.withHold(hold, after.expiring(adjust.expiresInMicros(), timeMicros));
      }
      return new Transaction(sequence, timeMicros, write, stamped);
    }
  }
}
