package io.financechain.client;

import io.financechain.v1.GetTrialBalanceRequest;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** Which accounts and which effective dates a trial balance has. It is immutable. */
public final class TrialBalanceQuery {
  private static final TrialBalanceQuery ALL =
      new TrialBalanceQuery(GetTrialBalanceRequest.newBuilder());

  final GetTrialBalanceRequest request;

  private TrialBalanceQuery(GetTrialBalanceRequest.Builder request) {
    this.request = request.build();
  }

  /** Returns that of all time, with a row for each account and for the outside. */
  public static TrialBalanceQuery all() {
    return ALL;
  }

  /** Returns this query for the accounts whose id starts so. */
  public TrialBalanceQuery prefix(String prefix) {
    return new TrialBalanceQuery(request.toBuilder().setPrefix(Values.text(prefix)));
  }

  /** Returns this query with a row for each group of ids that share so many parts. */
  public TrialBalanceQuery depth(int parts) {
    return new TrialBalanceQuery(request.toBuilder().setDepth(parts));
  }

  /** Returns this query with what is booked before a date as the opening balance. */
  public TrialBalanceQuery from(Instant start) {
    return new TrialBalanceQuery(request.toBuilder().setStartTime(Values.timestamp(start)));
  }

  /** Returns this query without what is booked at or after a date. */
  public TrialBalanceQuery before(Instant end) {
    return new TrialBalanceQuery(request.toBuilder().setEndTime(Values.timestamp(end)));
  }

  /** Returns this query as the ledger would have answered it at a time, which is included. */
  public TrialBalanceQuery knownAt(Instant time) {
    return new TrialBalanceQuery(request.toBuilder().setAt(Values.timestamp(time)));
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof TrialBalanceQuery that && request.equals(that.request);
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
