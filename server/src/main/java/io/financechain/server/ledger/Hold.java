package io.financechain.server.ledger;

import static java.util.Objects.requireNonNullElse;

import org.jspecify.annotations.Nullable;

/**
 * A hold at one moment.
 *
 * @param id the sequence of the transaction that placed it; 0 until that has one
 * @param destination empty if its captures take money out of the ledger
 * @param amount what is held
 * @param expiresInMicros as last asked for; 0 if it never expires
 * @param expiresAtMicros {@link #NEVER} if it never expires
 * @param captured the sum of its partial captures; null as long as it is as it was placed
 */
public record Hold(
    long id,
    String origin,
    String destination,
    Amount amount,
    Asset asset,
    long expiresInMicros,
    long expiresAtMicros,
    @Nullable Amount captured) {
  public static final long NEVER = Long.MAX_VALUE;

  public boolean isExternal() {
    return destination.isEmpty();
  }

  /** Returns the account whose token may capture, release or lower it. */
  public String payee() {
    return isExternal() ? origin : destination;
  }

  public Amount capturedOrZero() {
    return requireNonNullElse(captured, Amount.ZERO);
  }

  Hold placedAt(long sequence, long timeMicros) {
    long expiry = expiresInMicros == 0 ? NEVER : timeMicros + expiresInMicros;
    return new Hold(sequence, origin, destination, amount, asset, expiresInMicros, expiry, null);
  }

  Hold afterCapturing(Amount paid) {
    return new Hold(
        id,
        origin,
        destination,
        amount.minus(paid),
        asset,
        expiresInMicros,
        expiresAtMicros,
        capturedOrZero().plus(paid));
  }

  Hold holding(Amount held) {
    return new Hold(
        id, origin, destination, held, asset, expiresInMicros, expiresAtMicros, capturedOrZero());
  }

  Hold expiring(long inMicros, long fromMicros) {
    return new Hold(
        id, origin, destination, amount, asset, inMicros, fromMicros + inMicros, captured);
  }
}
