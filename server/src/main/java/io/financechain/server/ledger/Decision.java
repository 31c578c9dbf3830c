package io.financechain.server.ledger;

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

    /** Gives the write its place in the journal. */
    public Transaction stamp(Write write, long sequence, long timeMicros) {
      Hold hold = change.hold();
      return new Transaction(
          sequence,
          timeMicros,
          write,
          hold != null && hold.id() == 0 ? Change.of(hold.placedAt(sequence, timeMicros)) : change);
    }
  }
}
