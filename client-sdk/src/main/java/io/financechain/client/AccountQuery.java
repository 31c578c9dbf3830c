package io.financechain.client;

import io.financechain.v1.AccountStatus;
import io.financechain.v1.ListAccountsRequest;
import org.jspecify.annotations.Nullable;

/** Which accounts to find. All its filters apply together. It is immutable. */
public final class AccountQuery {
  private static final AccountQuery ALL = new AccountQuery(ListAccountsRequest.newBuilder());

  final ListAccountsRequest request;

  private AccountQuery(ListAccountsRequest.Builder request) {
    this.request = request.build();
  }

  /** Returns all accounts, in the order of their ids. */
  public static AccountQuery all() {
    return ALL;
  }

  /** Returns this query for those whose id starts so. */
  public AccountQuery prefix(String prefix) {
    return new AccountQuery(request.toBuilder().setPrefix(Values.text(prefix)));
  }

  /** Returns this query for those whose metadata has one more pair. */
  public AccountQuery metadata(String key, String value) {
    return new AccountQuery(request.toBuilder().putMetadata(Values.text(key), Values.text(value)));
  }

  /** Returns this query for those that hold an asset. */
  public AccountQuery asset(String code) {
    return new AccountQuery(request.toBuilder().setAsset(code));
  }

  /** Returns this query for those with a status. */
  public AccountQuery status(AccountStatus status) {
    return new AccountQuery(request.toBuilder().setStatus(status));
  }

  /** Returns an account of a reply. A server of version 0.1 drops the filters, and shows here. */
  Account checked(io.financechain.v1.Account account) {
    if (!account.getAccountMetadataMap().entrySet().containsAll(request.getMetadataMap().entrySet())
        || !(request.getAsset().isEmpty() || request.getAsset().equals(account.getAsset()))
        || !(request.getStatusValue() == 0 || request.getStatus() == account.getStatus())) {
      throw Failures.tooOld();
    }
    return new Account(account);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof AccountQuery that && request.equals(that.request);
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
