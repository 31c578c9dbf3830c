package io.financechain.server.query;

import static io.financechain.v1.ErrorReason.ACCOUNT_NOT_FOUND;

import io.financechain.format.Micros;
import io.financechain.format.Proposals;
import io.financechain.server.ledger.Amounts;
import io.financechain.server.ledger.Head;
import io.financechain.server.ledger.Names;
import io.financechain.server.refusal.RefusalException;
import io.financechain.server.store.View;
import io.financechain.v1.Account;
import io.financechain.v1.Balance;
import io.financechain.v1.BlockSummary;
import io.financechain.v1.GetAccountRequest;
import io.financechain.v1.GetBalanceRequest;
import io.financechain.v1.ListAccountsRequest;
import io.financechain.v1.ListAccountsResponse;
import java.math.BigDecimal;

/** Reads accounts and their balances. */
public final class AccountQueries {
  private AccountQueries() {}

  public static Balance balance(View view, GetBalanceRequest request) {
    Head head = require(view, request.getAccountId());
    if (!request.hasAt()) {
      return balance(head, head.balance(), head.held());
    }
    long at = Micros.of(BlockQueries.checked("at", request.getAt()));
    Chain chain = new Chain(view, head);
    long height = chain.lastHeight((sequence, time) -> time <= at);
    if (height == 0) {
      return balance(head, Amounts.zero(head.scale()), Amounts.zero(head.scale()));
    }
    BlockSummary block = chain.summary(height);
    return balance(head, new BigDecimal(block.getBalance()), new BigDecimal(block.getHeld()));
  }

  private static Balance balance(Head head, BigDecimal balance, BigDecimal held) {
    return Balance.newBuilder()
        .setBalance(balance.toPlainString())
        .setHeld(held.toPlainString())
        .setAvailable(balance.subtract(held).toPlainString())
        .setAsset(head.asset())
        .build();
  }

  public static Account account(View view, GetAccountRequest request) {
    return account(require(view, request.getAccountId()));
  }

  private static Account account(Head head) {
    return Account.newBuilder()
        .setAccountId(head.id())
        .setBalance(head.balance().toPlainString())
        .setHeld(head.held().toPlainString())
        .setAvailable(head.available().toPlainString())
        .setAsset(head.asset())
        .setStatus(head.settings().status())
        .setOverdraftLimit(head.settings().overdraftLimit().toPlainString())
        .setOwnerKey(head.settings().ownerKey())
        .putAllAccountMetadata(head.settings().metadata())
        .setHeight(head.height())
        .setHash(head.hash())
        .build();
  }

  public static ListAccountsResponse list(View view, ListAccountsRequest request) {
    String prefix = Proposals.accountId(request.getPrefix());
    Names.checkLength("prefix", prefix);
    Page<Account> page =
        new Page<>(view, request.getPageSize(), request.getPageToken(), "accounts", prefix);
    view.heads().scan(prefix, page.start(), head -> page.add(account(head), head.id()));
    return ListAccountsResponse.newBuilder()
        .addAllAccounts(page.rows())
        .setNextPageToken(page.nextToken())
        .build();
  }

  /** Returns the account that a request's `account_id` names, or refuses the request. */
  static Head require(View view, String accountId) {
    String id = Names.accountId("account_id", accountId);
    Head head = view.heads().find(id);
    if (head == null) {
      throw RefusalException.ofAccount(ACCOUNT_NOT_FOUND, id, "does not exist");
    }
    return head;
  }
}
