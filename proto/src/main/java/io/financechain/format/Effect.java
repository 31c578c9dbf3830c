package io.financechain.format;

import io.financechain.v1.AccountSettings;
import io.financechain.v1.HoldTerms;
import io.financechain.v1.Leg;
import io.financechain.v1.Transaction;
import io.financechain.v1.TransactionOrBuilder;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a transaction does to one account.
 *
 * @param balance the change in the balance; its scale is the asset's
 * @param held the change in the sum of open holds
 * @param holds the change in the number of open holds
 */
public record Effect(
    String accountId, String asset, BigDecimal balance, BigDecimal held, int holds) {

  /** Returns one effect for each account that a transaction touches, in the order of its blocks. */
  public static List<Effect> of(TransactionOrBuilder transaction) {
    List<Effect> effects = new ArrayList<>(2);
    if (transaction.hasAccount()) {
      AccountSettings account = transaction.getAccount();
      BigDecimal zero = zeroLike(amount(account.getOverdraftLimit()));
      add(effects, new Effect(account.getAccountId(), account.getAsset(), zero, zero, 0));
    }
    if (transaction.hasHold()) {
      HoldTerms hold = transaction.getHold();
      BigDecimal amount = amount(hold.getAmount());
      boolean placed = transaction.getType() == Transaction.Type.PLACE_HOLD;
      BigDecimal held = placed ? amount : amount.negate();
      add(
          effects,
          new Effect(hold.getOrigin(), hold.getAsset(), zeroLike(amount), held, placed ? 1 : -1));
    }
    if (transaction.hasHoldAfter()) {
      HoldTerms hold = transaction.getHoldAfter();
      BigDecimal amount = amount(hold.getAmount());
      add(effects, new Effect(hold.getOrigin(), hold.getAsset(), zeroLike(amount), amount, 1));
    }
    for (int i = 0; i < transaction.getLegsCount(); i++) {
      Leg leg = transaction.getLegs(i);
      BigDecimal amount = amount(leg.getAmount());
      BigDecimal zero = zeroLike(amount);
      if (!leg.getOrigin().isEmpty()) {
        add(effects, new Effect(leg.getOrigin(), leg.getAsset(), amount.negate(), zero, 0));
      }
      if (!leg.getDestination().isEmpty()) {
        add(effects, new Effect(leg.getDestination(), leg.getAsset(), amount, zero, 0));
      }
    }
    return effects;
  }

  /** Returns what a transaction does to an account, or null if it does not touch it. */
  public static @Nullable Effect on(String accountId, TransactionOrBuilder transaction) {
    return of(transaction).stream()
        .filter(effect -> effect.accountId.equals(accountId))
        .findAny()
        .orElse(null);
  }

  /**
   * Reads an amount as a ledger prints it.
   *
   * @throws NumberFormatException for anything else, such as an exponent, which could make one sum
   *     take hours
   */
  public static BigDecimal amount(String text) {
    boolean plain = text.length() <= Limits.AMOUNT_CHARACTERS;
    for (int i = 0; plain && i < text.length(); i++) {
      char c = text.charAt(i);
      plain = (c >= '0' && c <= '9') || c == '.' || c == '-';
    }
    if (!plain) {
      throw new NumberFormatException("an amount is not a plain decimal");
    }
    return new BigDecimal(text);
  }

  private static void add(List<Effect> effects, Effect effect) {
    for (int i = 0; i < effects.size(); i++) {
      if (effects.get(i).accountId.equals(effect.accountId)) {
        effects.set(i, effects.get(i).plus(effect));
        return;
      }
    }
    effects.add(effect);
  }

  private Effect plus(Effect other) {
    return new Effect(
        accountId, asset, balance.add(other.balance), held.add(other.held), holds + other.holds);
  }

  private static BigDecimal zeroLike(BigDecimal amount) {
    return BigDecimal.valueOf(0, amount.scale());
  }
}
