package io.financechain.client;

import io.financechain.format.Effect;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;

/** Money that is, or was, set aside for a payee. */
public final class Hold extends ProtoValue<io.financechain.v1.Hold> {
  Hold(io.financechain.v1.Hold proto) {
    super(proto);
  }

  /** Returns the value of a message, as for a test. */
  public static Hold of(io.financechain.v1.Hold proto) {
    return new Hold(proto);
  }

  /** Returns its id: the sequence of the transaction that placed it. */
  public long id() {
    return proto.getHoldId();
  }

  /** Returns the payer. */
  public String origin() {
    return proto.getOrigin();
  }

  /** Returns the payee; empty if the hold is external. */
  public String destination() {
    return proto.getDestination();
  }

  /** Returns all that was set aside, after any adjustment. */
  public BigDecimal amount() {
    return Effect.amount(proto.getAmount());
  }

  /** Returns what is still set aside; zero once it has ended. */
  public BigDecimal remaining() {
    if (!proto.getRemaining().isEmpty()) {
      return Effect.amount(proto.getRemaining());
    }
    // A server of version 0.1 does not say, and its holds do not change.
    return status() == io.financechain.v1.Hold.Status.OPEN
        ? amount()
        : BigDecimal.valueOf(0, amount().scale());
  }

  /** Returns whether its captures take money out of the ledger. */
  public boolean isExternal() {
    return proto.getExternal();
  }

  /** Returns the sum of its captures. */
  public BigDecimal capturedAmount() {
    return Effect.amount(proto.getCapturedAmount());
  }

  /** Returns the asset's code. */
  public String asset() {
    return proto.getAsset();
  }

  /** Returns whether it is open, or how it ended. */
  public io.financechain.v1.Hold.Status status() {
    return proto.getStatus();
  }

  /** Returns when it was placed. */
  public Instant time() {
    return Values.instant(proto.getTime());
  }

  /** Returns the first moment at which it is no longer open, if it expires. */
  public Optional<Instant> expiresAt() {
    return proto.hasExpiresAt()
        ? Optional.of(Values.instant(proto.getExpiresAt()))
        : Optional.empty();
  }

  /** Returns the metadata of the request that placed it. */
  public Map<String, String> metadata() {
    return proto.getMetadataMap();
  }
}
