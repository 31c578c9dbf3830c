package io.financechain.client;

import io.financechain.v1.ListBlocksRequest;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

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

  @Nullable Instant start() {
    return request.hasStartTime() ? Values.instant(request.getStartTime()) : null;
  }

  @Nullable Instant end() {
    return request.hasEndTime() ? Values.instant(request.getEndTime()) : null;
  }

  Range oldestFirst() {
    return new Range(request.toBuilder().clearNewestFirst().build());
  }

  /** Returns whether blocks, oldest first, lie within this, and start at genesis if this does. */
  boolean fits(List<io.financechain.v1.Block> blocks) {
    Instant first = Values.instant(blocks.get(0).getTime());
    Instant last = Values.instant(blocks.get(blocks.size() - 1).getTime());
    return (request.hasStartTime()
            ? !first.isBefore(Values.instant(request.getStartTime()))
            : blocks.get(0).getHeight() == 0)
        && (!request.hasEndTime() || last.isBefore(Values.instant(request.getEndTime())));
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Range that && request.equals(that.request);
  }

  @Override
  public int hashCode() {
    return request.hashCode();
  }

  @Override
  public String toString() {
    return Values.describe(this, request);
  }
}
