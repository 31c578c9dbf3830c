package io.financechain.server.ledger;

import static java.util.Objects.requireNonNullElse;

import com.google.protobuf.ByteString;
import io.financechain.v1.AccountStatus;

/** The rules for opening accounts and changing their settings. */
final class AccountRules {
  private AccountRules() {}

  static Decision open(Request.OpenAccount request, Books books) {
    Asset asset = request.asset().isEmpty() ? books.defaultAsset() : books.asset(request.asset());
    if (asset == null) {
      return Refusals.noAsset(request.asset());
    }
    if (books.account(request.accountId()) != null) {
      return Refusals.accountExists(request.accountId());
    }
    String fault = books.settings().isStrict() ? StrictIds.fault(request.accountId()) : null;
    if (fault != null) {
      return Refusals.unfitId(request.accountId(), fault);
    }
    Amount limit = asset.parse(request.overdraftLimit());
    if (limit == null) {
      return Refusals.unfitAmount("overdraft_limit", request.overdraftLimit(), asset);
    }
    return approve(
        request.accountId(),
        asset,
        new Settings(AccountStatus.ACTIVE, limit, request.ownerKey(), request.metadata()));
  }

  static Decision update(Request.UpdateAccount request, Write write, Books books) {
    Account account = books.account(request.accountId());
    if (account == null) {
      return Refusals.noAccount(request.accountId());
    }
    Settings before = account.settings();
    ByteString ownerKey = requireNonNullElse(request.ownerKey(), before.ownerKey());
    if (!ownerKey.equals(before.ownerKey()) && !Owners.consents(account, write)) {
      return Owners.noConsent(account, write);
    }
    if (account.isClosed()) {
      return Refusals.closed(account);
    }
    AccountStatus status = requireNonNullElse(request.status(), before.status());
    if (status == AccountStatus.CLOSED && !account.balance().isZero()) {
      return Refusals.cannotClose(account, "its balance is not zero");
    }
    if (status == AccountStatus.CLOSED && account.openHolds() != 0) {
      return Refusals.cannotClose(account, "it has an open hold");
    }
    Amount limit = before.overdraftLimit();
    if (request.overdraftLimit() != null) {
      limit = account.asset().parse(request.overdraftLimit());
      if (limit == null) {
        return Refusals.unfitAmount("overdraft_limit", request.overdraftLimit(), account.asset());
      }
    }
    Pairs metadata = requireNonNullElse(request.metadata(), before.metadata());
    return approve(account.id(), account.asset(), new Settings(status, limit, ownerKey, metadata));
  }

  static Decision recover(Request.RecoverOwnerKey request, Books books) {
    Account account = books.account(request.accountId());
    if (account == null) {
      return Refusals.noAccount(request.accountId());
    }
    if (account.isClosed()) {
      return Refusals.closed(account);
    }
    Settings before = account.settings();
    return approve(
        account.id(),
        account.asset(),
        new Settings(
            before.status(), before.overdraftLimit(), request.ownerKey(), before.metadata()));
  }

  private static Decision approve(String accountId, Asset asset, Settings settings) {
    return new Decision.Approved(Change.of(new AccountTerms(accountId, asset, settings)));
  }
}
