package io.financechain.server.ledger;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;

/** A write that the rules have approved, with what it does and its place in the journal. */
public record Transaction(long sequence, long timeMicros, Write write, Change change) {
  public Kind kind() {
    Kind asked = write.request().kind();
    return asked == Kind.REVERSE && change.refund() != null ? Kind.REVERSE_REST : asked;
  }

  /** Returns the first version of the rules that can check it. */
  public int rulesVersion() {
    Hold hold = change.hold();
    boolean actsOnSomethingNew =
        change.refund() != null || (hold != null && (hold.isExternal() || hold.captured() != null));
    return actsOnSomethingNew || write.levelTwoFeature() != null ? 2 : 1;
  }

  /** Returns the date under which it is booked. */
  public long effectiveMicros() {
    return write.isDated() ? write.effectiveMicros() : timeMicros;
  }

  /** Returns the hold that it places, or null if it places none. */
  public @Nullable Hold placedHold() {
    return kind() == Kind.PLACE_HOLD ? change.hold() : null;
  }

  /** Returns the open hold that it ends or changes, as that was; or null. */
  public @Nullable Hold holdBefore() {
    return kind() == Kind.PLACE_HOLD ? null : change.hold();
  }

  /** Returns the hold that it places or changes, as that is afterwards; or null. */
  public @Nullable Hold holdAfter() {
    return kind() == Kind.PLACE_HOLD ? change.hold() : change.holdAfter();
  }

  /** Returns whether its amounts are the ledger's choice, which its caller could not foresee. */
  public boolean hasChosenAmounts() {
    if (write.request() instanceof Request.CaptureHold capture) {
      return capture.amount().isEmpty()
          && (capture.keepsOpen() || requireNonNull(change.hold()).captured() != null);
    }
    return !change.askedLegs().isEmpty() || kind() == Kind.REVERSE_REST;
  }

  /** Returns whether more transactions of its atomic group follow it. */
  public boolean isInsideGroup() {
    return write.group() != null && !write.group().isLast();
  }
}
