package io.financechain.server.ledger;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The books as some transactions would leave them, none of which is applied. Conditions, atomic
 * groups and previews look ahead with it.
 */
public final class Rehearsal implements Books {
  private final Books books;
  private final Map<String, Account> accounts = new HashMap<>();
  private final Map<String, Asset> assets = new HashMap<>();
  private final Map<Long, Subject> subjects = new HashMap<>();
  private @Nullable LedgerSettings settings;

  public Rehearsal(Books books) {
    this.books = books;
  }

  /** Takes in the next transaction. */
  public void enter(Transaction transaction) {
    Change change = transaction.change();
    changeAccounts(transaction);
    if (change.asset() != null) {
      assets.put(change.asset().code(), change.asset());
    }
    if (change.settings() != null) {
      settings = change.settings();
    }
    long acted = transaction.write().request().subject();
    if (acted != 0) {
      subjects.put(acted, new Subject(requireNonNull(subject(acted)).transaction(), transaction));
    }
    subjects.put(transaction.sequence(), new Subject(transaction, null));
  }

  private void changeAccounts(Transaction transaction) {
    Change change = transaction.change();
    AccountTerms terms = change.account();
    if (terms != null) {
      update(terms.accountId(), terms.asset(), account -> account.with(terms.settings()));
    }
    Hold freed = transaction.holdBefore();
    if (freed != null) {
      update(freed.origin(), freed.asset(), account -> account.freeing(freed.amount()));
    }
    Hold held = transaction.holdAfter();
    if (held != null) {
      update(held.origin(), held.asset(), account -> account.holding(held.amount()));
    }
    for (Leg leg : change.legs()) {
      for (String id : List.of(leg.origin(), leg.destination())) {
        if (!id.isEmpty()) {
          accounts.put(id, Account.Trial.after(leg, id, account(id)));
        }
      }
    }
    for (String id : change.touched()) {
      accounts.put(id, Account.Trial.of(requireNonNull(account(id))).oneBlockLater());
    }
  }

  private void update(String id, Asset asset, UnaryOperator<Account.Trial> change) {
    Account before = account(id);
    accounts.put(
        id,
        change.apply(before == null ? Account.Trial.empty(id, asset) : Account.Trial.of(before)));
  }

  @Override
  public Asset defaultAsset() {
    return books.defaultAsset();
  }

  @Override
  public LedgerSettings settings() {
    return settings != null ? settings : books.settings();
  }

  @Override
  public @Nullable Account account(String id) {
    Account changed = accounts.get(id);
    return changed != null ? changed : books.account(id);
  }

  @Override
  public @Nullable Asset asset(String code) {
    Asset defined = assets.get(code);
    return defined != null ? defined : books.asset(code);
  }

  @Override
  public @Nullable Subject subject(long sequence) {
    Subject changed = subjects.get(sequence);
    return changed != null ? changed : books.subject(sequence);
  }
}
