package io.financechain.server.ledger;

import static io.financechain.v1.ErrorReason.ACCOUNT_CLOSED;
import static io.financechain.v1.ErrorReason.ACCOUNT_FROZEN;
import static io.financechain.v1.ErrorReason.BALANCE_OVERFLOW;
import static io.financechain.v1.ErrorReason.INSUFFICIENT_FUNDS;
import static io.financechain.v1.ErrorReason.SAME_ACCOUNT;

import io.financechain.server.refusal.RefusalException;
import io.financechain.v1.AccountStatus;
import io.financechain.v1.Asset;
import java.math.BigDecimal;
import org.jspecify.annotations.Nullable;

/** The refusals that legs, holds and settings share. */
final class Guards {
  private Guards() {}

  static Asset assetOf(Head account) {
    return Assets.of(account.asset(), account.scale());
  }

  static void requireAsset(@Nullable Head account, String code) {
    if (account != null && !account.asset().equals(code)) {
      throw RefusalException.otherAsset(account.id(), account.asset(), code);
    }
  }

  static void requireNotClosed(@Nullable Head account) {
    if (account != null && account.settings().status() == AccountStatus.CLOSED) {
      throw RefusalException.ofAccount(ACCOUNT_CLOSED, account.id(), "is closed");
    }
  }

  static void requireActive(Head account) {
    requireNotClosed(account);
    if (account.settings().status() == AccountStatus.FROZEN) {
      throw RefusalException.ofAccount(ACCOUNT_FROZEN, account.id(), "is frozen");
    }
  }

  /** An amount of zero passes even when a lowered limit has left the account past it. */
  static void requireFunds(Head account, BigDecimal amount) {
    BigDecimal spendable = account.available().add(account.settings().overdraftLimit());
    if (amount.signum() > 0 && amount.compareTo(spendable) > 0) {
      throw RefusalException.ofAccount(
          INSUFFICIENT_FUNDS,
          account.id(),
          "has insufficient funds: it needs "
              + amount.toPlainString()
              + " "
              + account.asset()
              + " and may spend "
              + spendable.max(Amounts.zero(account.scale())).toPlainString());
    }
  }

  static void requireDifferent(Head origin, String destination) {
    if (origin.id().equals(destination)) {
      throw RefusalException.ofAccount(SAME_ACCOUNT, destination, "is both origin and destination");
    }
  }

  static void requireFits(Head account, BigDecimal amount) {
    if (!Amounts.fits(amount)) {
      throw RefusalException.ofAccount(
          BALANCE_OVERFLOW, account.id(), "would overflow 128 bits of minor units");
    }
  }
}
