package io.financechain.server.ledger;

import org.jspecify.annotations.Nullable;

/** A write that the rules have approved, with what it does and its place in the journal. */
public record Transaction(long sequence, long timeMicros, Write write, Change change) {
  public Kind kind() {
    return write.request().kind();
  }

  /** Returns the hold that it places, or null if it places none. */
  public @Nullable Hold placedHold() {
    return kind() == Kind.PLACE_HOLD ? change.hold() : null;
  }
}
