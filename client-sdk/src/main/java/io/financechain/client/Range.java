package io.financechain.client;

import io.financechain.v1.ListBlocksRequest;
import java.time.Instant;

/** Which blocks of an account to read. It is immutable. */
public final class Range {
  private static final Range ALL = new Range(ListBlocksRequest.getDefaultInstance());

  final ListBlocksRequest request;

  private Range(ListBlocksRequest request) {
    this.request = request;
  }

  /** Returns the whole chain, from genesis. */
  public static Range all() {
    return ALL;
  }

  /** Returns this range without the blocks before a time. */
  public Range from(Instant start) {
    return new Range(request.toBuilder().setStartTime(Values.timestamp(start)).build());
  }

  /** Returns this range without the blocks at or after a time. */
  public Range before(Instant end) {
    return new Range(request.toBuilder().setEndTime(Values.timestamp(end)).build());
  }

  /** Returns this range from its end. Proofs take it oldest first all the same. */
  public Range newestFirst() {
    return new Range(request.toBuilder().setNewestFirst(true).build());
  }

  Range oldestFirst() {
    return new Range(request.toBuilder().clearNewestFirst().build());
  }
}
