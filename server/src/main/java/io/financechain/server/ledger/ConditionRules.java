package io.financechain.server.ledger;

import io.financechain.server.ledger.Decision.Approved;
import io.financechain.server.ledger.Decision.Refused;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The rules for a write's conditions: the heights before it, and the bounds after it. */
final class ConditionRules {
  private ConditionRules() {}

  /** Returns what becomes of a decision that took no heed of the write's conditions. */
  static Decision check(Write write, Decision decision, Books books, long nowMicros) {
    for (Condition condition : write.conditions()) {
      Account account = books.account(condition.accountId());
      long height = account == null ? 0 : account.height();
      if (condition.height() != null && condition.height() != height) {
        return Refusals.unmet(condition, "its height is " + height + ", not " + condition.height());
      }
    }
    return decision instanceof Approved approved
        ? bounds(write, approved, books, nowMicros)
        : decision;
  }

  private static Decision bounds(Write write, Approved approved, Books books, long nowMicros) {
    Rehearsal after = new Rehearsal(books);
    after.enter(approved.stamp(write, Long.MAX_VALUE, nowMicros));
    List<Condition> met = new ArrayList<>();
    for (Condition condition : write.conditions()) {
      Account account = after.account(condition.accountId());
      Refused refused = bounds(condition, "conditions[" + met.size() + "].", account);
      if (refused != null) {
        return refused;
      }
      met.add(account == null ? condition : atScale(condition, account.asset()));
    }
    return new Approved(approved.change().withConditions(met), approved.deadlineMicros());
  }

  private static @Nullable Refused bounds(
      Condition condition, String field, @Nullable Account account) {
    String min = condition.minAvailable();
    String max = condition.maxBalance();
    if (account == null) {
      // Were it taken for an empty one, a mistyped id would pass any ceiling.
      return min == null && max == null ? null : Refusals.unmet(condition, "it does not exist");
    }
    Asset asset = account.asset();
    if (min != null && asset.exactly(new BigDecimal(min)) == null) {
      return Refusals.unfitAmount(field + "min_available", min, asset);
    }
    if (max != null && asset.exactly(new BigDecimal(max)) == null) {
      return Refusals.unfitAmount(field + "max_balance", max, asset);
    }
    if (min != null && asset.decimal(account.available()).compareTo(new BigDecimal(min)) < 0) {
      return Refusals.unmet(
          condition,
          "it would have "
              + asset.print(account.available())
              + " available, and min_available is "
              + min);
    }
    if (max != null && asset.decimal(account.balance()).compareTo(new BigDecimal(max)) > 0) {
      return Refusals.unmet(
          condition,
          "its balance would be " + asset.print(account.balance()) + ", and max_balance is " + max);
    }
    return null;
  }

  private static Condition atScale(Condition condition, Asset asset) {
    return new Condition(
        condition.accountId(),
        condition.height(),
        atScale(condition.minAvailable(), asset),
        atScale(condition.maxBalance(), asset));
  }

  private static @Nullable String atScale(@Nullable String bound, Asset asset) {
    return bound == null ? null : new BigDecimal(bound).setScale(asset.scale()).toPlainString();
  }
}
