package io.financechain.server.query;

import com.google.protobuf.Timestamp;
import io.financechain.server.refusal.RefusalException;
import org.jspecify.annotations.Nullable;

/** The microseconds from a start, and before an end. */
record Period(long start, long end) {
  /** Reads a request's `start_time` and `end_time`, or refuses them. Either may be left open. */
  static Period of(@Nullable Timestamp start, @Nullable Timestamp end) {
    Period period =
        new Period(
            start == null ? Long.MIN_VALUE : Times.ceiling("start_time", start),
            end == null ? Long.MAX_VALUE : Times.ceiling("end_time", end));
    if (period.end < period.start) {
      throw RefusalException.invalid("end_time is before start_time");
    }
    return period;
  }

  boolean holds(long micros) {
    return micros >= start && micros < end;
  }
}
