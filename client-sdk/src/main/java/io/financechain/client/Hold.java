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

  /** Returns its id: the sequence of the transaction that placed it. */
  public long id() {
    return proto.getHoldId();
  }

  /** Returns the payer. */
  public String origin() {
    return proto.getOrigin();
  }

  /** Returns the payee. */
  public String destination() {
    return proto.getDestination();
  }

  /** Returns what was set aside. */
  public BigDecimal amount() {
    return Effect.amount(proto.getAmount());
  }

  /** Returns what was paid; zero unless it was captured. */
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
