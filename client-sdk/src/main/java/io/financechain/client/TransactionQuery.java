package io.financechain.client;

import io.financechain.v1.ListTransactionsRequest;
import java.math.BigDecimal;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * Which transactions to find. All its filters apply together. It is immutable.
 *
 * <pre>{@code
 * ledger.findTransactions(TransactionQuery.all().metadata("order", "42")).toList();
 * }</pre>
 */
public final class TransactionQuery {
  private static final TransactionQuery ALL =
      new TransactionQuery(ListTransactionsRequest.newBuilder());

  final ListTransactionsRequest request;

  private TransactionQuery(ListTransactionsRequest.Builder request) {
    this.request = request.build();
  }

  /** Returns the whole journal, oldest first. */
  public static TransactionQuery all() {
    return ALL;
  }

  /** Returns this query for those on an account's chain. */
  public TransactionQuery account(String accountId) {
    return new TransactionQuery(request.toBuilder().setAccountId(Values.text(accountId)));
  }

  /** Returns this query for those on the chain of any account whose id starts so. */
  public TransactionQuery accountPrefix(String prefix) {
    return new TransactionQuery(request.toBuilder().setAccountPrefix(Values.text(prefix)));
  }

  /** Returns this query for those of one type. */
  public TransactionQuery type(io.financechain.v1.Transaction.Type type) {
    return new TransactionQuery(request.toBuilder().setType(type));
  }

  /** Returns this query without those before a time. */
  public TransactionQuery from(Instant start) {
    return new TransactionQuery(request.toBuilder().setStartTime(Values.timestamp(start)));
  }

  /** Returns this query without those at or after a time. */
  public TransactionQuery before(Instant end) {
    return new TransactionQuery(request.toBuilder().setEndTime(Values.timestamp(end)));
  }

  /** Returns this query with its times as effective dates. The order stays the journal's. */
  public TransactionQuery byEffectiveDate() {
    return new TransactionQuery(request.toBuilder().setEffective(true));
  }

  /** Returns this query for those with a leg or a hold of this amount or more. */
  public TransactionQuery minAmount(BigDecimal amount) {
    return new TransactionQuery(request.toBuilder().setMinAmount(Values.text(amount)));
  }

  /** Returns this query for those with a leg or a hold of this amount or less. */
  public TransactionQuery maxAmount(BigDecimal amount) {
    return new TransactionQuery(request.toBuilder().setMaxAmount(Values.text(amount)));
  }

  /** Returns this query for those whose metadata has one more pair. */
  public TransactionQuery metadata(String key, String value) {
    return new TransactionQuery(
        request.toBuilder().putMetadata(Values.text(key), Values.text(value)));
  }

  /** Returns this query for a transaction and its captures, adjustments, refunds and reversal. */
  public TransactionQuery relatedTo(long sequence) {
    return new TransactionQuery(request.toBuilder().setRelatedTo(sequence));
  }

  /** Returns this query from the journal's end. */
  public TransactionQuery newestFirst() {
    return new TransactionQuery(request.toBuilder().setNewestFirst(true));
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof TransactionQuery that && request.equals(that.request);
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
