package io.financechain.server.query;

import io.financechain.format.Canonical;
import io.financechain.server.access.Caller;
import io.financechain.server.ledger.Amount;
import io.financechain.server.ledger.Asset;
import io.financechain.server.ledger.Names;
import io.financechain.server.ledger.chain.Head;
import io.financechain.server.refusal.Refusal;
import io.financechain.server.refusal.RefusalException;
import io.financechain.server.store.View;
import io.financechain.v1.Account;
import io.financechain.v1.Balance;
import io.financechain.v1.BlockSummary;
import io.financechain.v1.GetAccountRequest;
import io.financechain.v1.GetBalanceRequest;
import java.math.BigDecimal;
import java.util.List;

/** Reads accounts and their balances. */
public final class AccountQueries {
  private AccountQueries() {}

  public static Balance balance(View view, Caller caller, GetBalanceRequest request) {
    Head head = require(view, caller, request.getAccountId());
    if (request.hasEffectiveAt()) {
      return booked(view, head, request);
    }
    if (!request.hasAt()) {
      return balance(head, head.asset().decimal(head.balance()), head.asset().decimal(head.held()));
    }
    long at = Times.floor("at", request.getAt());
    Chain chain = new Chain(view, head);
    long height = chain.lastHeight((sequence, time) -> time <= at);
    if (height == 0) {
      BigDecimal zero = head.asset().decimal(Amount.ZERO);
      return balance(head, zero, zero);
    }
    BlockSummary block = chain.summary(height);
    return balance(head, new BigDecimal(block.getBalance()), new BigDecimal(block.getHeld()));
  }

  /**
   * What has a time up to the date is booked by then, as nothing is booked later than its time. To
   * that come the later transactions that were dated back.
   */
  private static Balance booked(View view, Head head, GetBalanceRequest request) {
    long date = Times.floor("effective_at", request.getEffectiveAt());
    long at = request.hasAt() ? Times.floor("at", request.getAt()) : Long.MAX_VALUE;
    Chain chain = new Chain(view, head);
    long known = request.hasAt() ? chain.lastHeight((sequence, time) -> time <= at) : head.height();
    long height = at <= date ? known : chain.lastHeight((sequence, time) -> time <= date);
    BigDecimal balance =
        new BigDecimal(
            view.index().dated().sum(head.id(), height, known, date), head.asset().scale());
    if (height > 0) {
      balance = balance.add(new BigDecimal(chain.summary(height).getBalance()));
    }
    return Balance.newBuilder()
        .setBalance(balance.toPlainString())
        .setAsset(head.asset().code())
        .build();
  }

  private static Balance balance(Head head, BigDecimal balance, BigDecimal held) {
    return Balance.newBuilder()
        .setBalance(balance.toPlainString())
        .setHeld(held.toPlainString())
        .setAvailable(balance.subtract(held).toPlainString())
        .setAsset(head.asset().code())
        .build();
  }

  public static Account account(View view, Caller caller, GetAccountRequest request) {
    return account(require(view, caller, request.getAccountId()));
  }

  static Account account(Head head) {
    Asset asset = head.asset();
    return Account.newBuilder()
        .setAccountId(head.id())
        .setBalance(asset.print(head.balance()))
        .setHeld(asset.print(head.held()))
        .setAvailable(asset.print(head.available()))
        .setAsset(head.asset().code())
        .setStatus(head.settings().status())
        .setOverdraftLimit(asset.print(head.settings().overdraftLimit()))
        .setOwnerKey(head.settings().ownerKey())
        .putAllAccountMetadata(head.settings().metadata().toMap())
        .setHeight(head.height())
        .setHash(head.hash())
        .build();
  }

  /** Returns the account that a request's `account_id` names, or refuses the request. */
  static Head require(View view, Caller caller, String accountId) {
    String id = covered(caller, accountId);
    Head head = view.heads().find(id);
    if (head == null) {
      throw new RefusalException(Refusal.noAccount(id));
    }
    return head;
  }

  /** Returns a request's `account_id` in its normal form, or refuses the request. */
  static String covered(Caller caller, String accountId) {
    String id = Names.accountId("account_id", accountId);
    caller.requireCovers(id);
    return id;
  }

  /**
   * Returns prefixes, in order and with no overlap, of the ids that the caller asks for and covers.
   */
  static List<String> narrowed(String asked, Caller caller) {
    if (caller.covers(asked)) {
      return List.of(asked);
    }
    List<String> within =
        caller.prefixes().stream().filter(prefix -> prefix.startsWith(asked)).distinct().toList();
    return within.stream()
        .filter(prefix -> within.stream().filter(prefix::startsWith).count() == 1)
        .sorted(Canonical.BY_BYTES)
        .toList();
  }
}
