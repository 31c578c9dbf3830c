package io.financechain.server.ledger;

import io.financechain.format.Micros;
import io.financechain.server.refusal.Refusal;
import io.financechain.v1.HoldTerms;
import io.financechain.v1.Transaction;

/** What the rules make of a proposal. */
public sealed interface Decision {
  /** The proposal is refused, and nothing changes. */
  record Refused(Refusal refusal) implements Decision {}

  /**
   * The proposal becomes a transaction. Nothing after this can fail for the request's sake.
   *
   * @param draft complete but for its sequence, time and blocks
   * @param deadlineMicros the decision holds only for a time before this
   */
  record Approved(Transaction.Builder draft, long deadlineMicros) implements Decision {
    Approved(Transaction.Builder draft) {
      this(draft, Long.MAX_VALUE);
    }

    /** Gives the draft its place in the journal, and returns it. */
    public Transaction.Builder stamp(long sequence, long timeMicros) {
      draft
          .setSequence(sequence)
          .setTime(Micros.toTimestamp(timeMicros))
          .setRulesVersion(Rules.VERSION);
      if (draft.getType() == Transaction.Type.PLACE_HOLD) {
        HoldTerms.Builder hold = draft.getHold().toBuilder().setHoldId(sequence);
        if (hold.hasExpiresIn()) {
          hold.setExpiresAt(Micros.toTimestamp(timeMicros + Micros.of(hold.getExpiresIn())));
        }
        draft.setHold(hold);
      }
      return draft;
    }
  }
}
