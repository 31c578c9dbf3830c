package io.financechain.server.ledger;

import static io.financechain.v1.ErrorReason.ACCOUNT_EXISTS;
import static io.financechain.v1.ErrorReason.ACCOUNT_NOT_EMPTY;

import io.financechain.format.Given;
import io.financechain.server.refusal.RefusalException;
import io.financechain.v1.AccountSettings;
import io.financechain.v1.AccountStatus;
import io.financechain.v1.Asset;
import io.financechain.v1.Transaction;
import java.math.BigDecimal;

/** The rules for opening accounts and changing their settings. */
final class AccountRules {
  private AccountRules() {}

  static Decision open(Transaction proposal, Worksheet sheet) {
    AccountSettings account = proposal.getAccount();
    if (sheet.find(account.getAccountId()) != null) {
      throw RefusalException.ofAccount(ACCOUNT_EXISTS, account.getAccountId(), "exists already");
    }
    return approve(
        proposal,
        account.toBuilder().setStatus(AccountStatus.ACTIVE),
        sheet.assetOrDefault(account.getAsset()));
  }

  static Decision update(Transaction proposal, Worksheet sheet) {
    Head account = sheet.requireAccount(proposal.getAccount().getAccountId());
    if (proposal.getGivenFieldsList().contains(Given.OWNER_KEY)
        && !proposal.getAccount().getOwnerKey().equals(account.settings().ownerKey())) {
      Owners.requireConsent(account, proposal);
    }
    Guards.requireNotClosed(account);
    if (proposal.getAccount().getStatus() == AccountStatus.CLOSED) {
      requireEmpty(account);
    }
    return change(proposal, account);
  }

  static Decision recoverOwnerKey(Transaction proposal, Worksheet sheet) {
    Head account = sheet.requireAccount(proposal.getAccount().getAccountId());
    Guards.requireNotClosed(account);
    return change(proposal, account);
  }

  private static void requireEmpty(Head account) {
    if (account.balance().signum() != 0) {
      throw RefusalException.ofAccount(
          ACCOUNT_NOT_EMPTY, account.id(), "cannot close: its balance is not zero");
    }
    if (account.openHolds() != 0) {
      throw RefusalException.ofAccount(
          ACCOUNT_NOT_EMPTY, account.id(), "cannot close: it has an open hold");
    }
  }

  private static Decision change(Transaction proposal, Head account) {
    AccountSettings.Builder before = account.settings().toMessage().setAccountId(account.id());
    return approve(
        proposal,
        Given.copy(proposal.getGivenFieldsList(), proposal.getAccount(), before),
        Guards.assetOf(account));
  }

  private static Decision approve(
      Transaction proposal, AccountSettings.Builder after, Asset asset) {
    BigDecimal limit = Amounts.of("overdraft_limit", after.getOverdraftLimit(), asset);
    after.setAsset(asset.getCode()).setOverdraftLimit(limit.toPlainString());
    return new Decision.Approved(proposal.toBuilder().setAccount(after));
  }
}
