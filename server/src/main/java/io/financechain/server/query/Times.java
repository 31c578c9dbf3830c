package io.financechain.server.query;

import com.google.protobuf.Timestamp;
import com.google.protobuf.util.Timestamps;
import io.financechain.format.Micros;
import io.financechain.server.refusal.RefusalException;

/** Reads the times of a query, which may be finer than the ledger's microseconds. */
final class Times {
  private Times() {}

  /** Returns the last microsecond that is not after the time. */
  static long floor(String field, Timestamp time) {
    if (!Timestamps.isValid(time)) {
      throw RefusalException.invalid(field + " is not a time in the years 1 to 9999");
    }
    return Micros.of(time);
  }

  /** Returns the first microsecond that is not before the time. */
  static long ceiling(String field, Timestamp time) {
    long micros = floor(field, time);
    return Micros.toTimestamp(micros).equals(time) ? micros : micros + 1;
  }
}
