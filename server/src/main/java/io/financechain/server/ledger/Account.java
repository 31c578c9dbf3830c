package io.financechain.server.ledger;

import io.financechain.v1.AccountStatus;
import org.jspecify.annotations.Nullable;

/** An account as the rules see it. */
public interface Account {
  String id();

  Asset asset();

  Settings settings();

  Amount balance();

  /** Returns the sum of its open holds. */
  Amount held();

  long openHolds();

  /** Returns how many transactions have touched it. */
  long height();

  default Amount available() {
    return balance().minus(held());
  }

  /** An amount of zero passes even when a lowered limit has left the account past it. */
  default boolean canSpend(Amount amount) {
    // In this form neither side can overflow.
    return amount.isZero() || !amount.minus(settings().overdraftLimit()).exceeds(available());
  }

  default boolean isActive() {
    return settings().status() == AccountStatus.ACTIVE;
  }

  default boolean isClosed() {
    return settings().status() == AccountStatus.CLOSED;
  }

  /** An account as it would be, for trying legs out. */
  record Trial(
      String id,
      Asset asset,
      Settings settings,
      Amount balance,
      Amount held,
      long openHolds,
      long height)
      implements Account {
    /** Returns an account as a credit opens it. */
    public static Trial empty(String id, Asset asset) {
      return new Trial(id, asset, Settings.DEFAULTS, Amount.ZERO, Amount.ZERO, 0, 0);
    }

    static Trial of(Account account) {
      return new Trial(
          account.id(),
          account.asset(),
          account.settings(),
          account.balance(),
          account.held(),
          account.openHolds(),
          account.height());
    }

    /** Returns an account after a leg that names it. If the leg opens it, it is null before. */
    public static Trial after(Leg leg, String id, @Nullable Account before) {
      Account was = before != null ? before : empty(id, leg.asset());
      Amount balance =
          id.equals(leg.origin())
              ? was.balance().minus(leg.amount())
              : was.balance().plus(leg.amount());
      return new Trial(
          id, was.asset(), was.settings(), balance, was.held(), was.openHolds(), was.height());
    }

    Trial with(Settings changed) {
      return new Trial(id, asset, changed, balance, held, openHolds, height);
    }

    Trial holding(Amount amount) {
      return new Trial(id, asset, settings, balance, held.plus(amount), openHolds + 1, height);
    }

    Trial freeing(Amount amount) {
      return new Trial(id, asset, settings, balance, held.minus(amount), openHolds - 1, height);
    }

    Trial oneBlockLater() {
      return new Trial(id, asset, settings, balance, held, openHolds, height + 1);
    }
  }
}
