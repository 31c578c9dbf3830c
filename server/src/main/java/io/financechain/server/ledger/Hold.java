package io.financechain.server.ledger;

/**
 * The terms of a hold.
 *
 * @param id the sequence of the transaction that placed it; 0 until that has one
 * @param expiresInMicros 0 if it never expires
 * @param expiresAtMicros {@link #NEVER} if it never expires, or is not placed yet
 */
public record Hold(
    long id,
    String origin,
    String destination,
    Amount amount,
    Asset asset,
    long expiresInMicros,
    long expiresAtMicros) {
  public static final long NEVER = Long.MAX_VALUE;

  Hold placedAt(long sequence, long timeMicros) {
    long expiry = expiresInMicros == 0 ? NEVER : timeMicros + expiresInMicros;
    return new Hold(sequence, origin, destination, amount, asset, expiresInMicros, expiry);
  }
}
