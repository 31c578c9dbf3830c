package io.financechain.load.drivers;

/**
 * How much load to make, and how.
 *
 * @param callers how many calls may be in flight; over HTTP each caller has its own connection
 * @param metadata whether each transfer over gRPC has two pairs
 * @param ledgerSize the transfers that are made first, where a scenario reads them
 */
public record Shape(
    int accounts,
    int callers,
    int batchSize,
    Keys keys,
    boolean metadata,
    long ledgerSize,
    Length length,
    Pace pace) {
  public static final Shape DEFAULT =
      new Shape(10_000, 256, 1, Keys.ORDERED, false, 0, new Length(40, 5, 0), new Pace(0, 0, 0));

  /**
   * When to stop.
   *
   * @param warmupSeconds how long the warm-up lasts at most
   * @param seconds how long the timed part lasts at most
   * @param operations the timed part also ends after this many, if not 0
   */
  public record Length(double warmupSeconds, double seconds, long operations) {}

  /**
   * When to call.
   *
   * @param rate calls a second, or 0 for a closed loop
   * @param thinkSeconds each caller's pause between calls
   * @param rampSeconds the time over which the callers start
   */
  public record Pace(double rate, double thinkSeconds, double rampSeconds) {}

  /** The kind of idempotency key that each write carries. */
  public enum Keys {
    ORDERED,
    RANDOM,
    /** Such as `order-81723`: each once, in no order. */
    NAMED
  }

  public Shape withAccounts(int count) {
    return new Shape(count, callers, batchSize, keys, metadata, ledgerSize, length, pace);
  }

  public Shape withCalls(int inFlight, int size, Keys kind) {
    return new Shape(accounts, inFlight, size, kind, metadata, ledgerSize, length, pace);
  }

  public Shape withKeys(Keys kind) {
    return withCalls(callers, batchSize, kind);
  }

  public Shape withMetadata(boolean pairs) {
    return new Shape(accounts, callers, batchSize, keys, pairs, ledgerSize, length, pace);
  }

  public Shape withLedgerSize(long transfers) {
    return new Shape(accounts, callers, batchSize, keys, metadata, transfers, length, pace);
  }

  public Shape withCallers(int count) {
    return withCalls(count, batchSize, keys);
  }

  public Shape withLength(double warmupSeconds, double seconds, long operations) {
    return new Shape(
        accounts,
        callers,
        batchSize,
        keys,
        metadata,
        ledgerSize,
        new Length(warmupSeconds, seconds, operations),
        pace);
  }

  public Shape withPace(double rate, double thinkSeconds, double rampSeconds) {
    return new Shape(
        accounts,
        callers,
        batchSize,
        keys,
        metadata,
        ledgerSize,
        length,
        new Pace(rate, thinkSeconds, rampSeconds));
  }
}
