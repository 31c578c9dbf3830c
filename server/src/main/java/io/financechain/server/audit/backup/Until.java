package io.financechain.server.audit.backup;

/** The last transaction to restore, by its sequence or its time. Both are included. */
public record Until(long sequence, long timeMicros) {
  public static final Until END = new Until(Long.MAX_VALUE, Long.MAX_VALUE);

  public static Until sequence(long sequence) {
    return new Until(sequence, Long.MAX_VALUE);
  }

  public static Until time(long micros) {
    return new Until(Long.MAX_VALUE, micros);
  }
}
