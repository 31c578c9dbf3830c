package io.financechain.server.access;

import static io.financechain.v1.ErrorReason.ACCOUNT_NOT_FOUND;
import static io.financechain.v1.ErrorReason.BALANCE_OVERFLOW;
import static io.financechain.v1.ErrorReason.PERMISSION_DENIED;
import static java.util.Objects.requireNonNull;

import io.financechain.server.ledger.Account;
import io.financechain.server.ledger.Amount;
import io.financechain.server.ledger.Asset;
import io.financechain.server.ledger.Books;
import io.financechain.server.ledger.Decision;
import io.financechain.server.ledger.LedgerSettings;
import io.financechain.server.ledger.Request;
import io.financechain.server.ledger.Rules;
import io.financechain.server.ledger.Subject;
import io.financechain.server.ledger.Write;
import io.financechain.server.refusal.RefusalException;
import java.math.BigDecimal;
import java.math.BigInteger;
import org.jspecify.annotations.Nullable;

/**
 * Payments by a limited token to accounts that it does not cover. Whether a huge one overflows
 * would tell the payee's balance, a bit at a time, so each is refused alike.
 */
public final class ForeignPayees {
  /** It takes over a hundred billion payments of this many minor units to overflow an account. */
  private static final BigInteger TELLING_UNITS = BigInteger.TEN.pow(27);

  /** The balance at which just those payments overflow. */
  private static final Amount NEARLY_FULL =
      requireNonNull(Amount.of(Amount.MAX.units().subtract(TELLING_UNITS).add(BigInteger.ONE)));

  private ForeignPayees() {}

  /**
   * Refuses a write in which the ledger would choose a huge payment, or find one in the journal. It
   * tries the write on books in which every such payee is nearly full, whatever it really holds.
   */
  public static void checkUnforeseen(Caller caller, Write write, Books books, long nowMicros) {
    if (caller.isLimited()
        && mayPayUnforeseen(write, books)
        && Rules.decide(write, new NearlyFull(caller, books), nowMicros)
            instanceof Decision.Refused refused
        && refused.refusal().reason() == BALANCE_OVERFLOW
        && !caller.covers(refused.refusal().accountId())) {
      throw tooLarge(refused.refusal().accountId());
    }
  }

  /** Refuses a payee that the token may not open, or an amount that is huge as it stands. */
  static void check(Caller caller, String id, String amount, Books books) {
    if (id.isEmpty() || caller.covers(id)) {
      return;
    }
    Account payee = books.account(id);
    if (payee == null) {
      throw RefusalException.ofAccount(
          ACCOUNT_NOT_FOUND, id, "does not exist, and this token may not open it");
    }
    if (new BigDecimal(amount)
            .movePointRight(payee.asset().scale())
            .compareTo(new BigDecimal(TELLING_UNITS))
        >= 0) {
      throw tooLarge(id);
    }
  }

  /** A lone reversal of a whole transaction is left out: it tries one fixed amount, and pays it. */
  private static boolean mayPayUnforeseen(Write write, Books books) {
    Request request = write.request();
    if (request instanceof Request.Reverse) {
      Subject subject = books.subject(request.subject());
      return write.levelTwoFeature() != null || (subject != null && subject.isRefunded());
    }
    return request instanceof Request.Refund
        || (request instanceof Request.Payment payment && payment.hasFlexibleLeg());
  }

  private static RefusalException tooLarge(String id) {
    return RefusalException.ofAccount(
        PERMISSION_DENIED,
        id,
        "is not among this token's accounts, and the amount is past the limit of 27 digits");
  }

  private record NearlyFull(Caller caller, Books books) implements Books {
    @Override
    public @Nullable Account account(String id) {
      Account real = books.account(id);
      return real == null || caller.covers(id)
          ? real
          : new Account.Trial(id, real.asset(), real.settings(), NEARLY_FULL, Amount.ZERO, 0, 0);
    }

    @Override
    public Asset defaultAsset() {
      return books.defaultAsset();
    }

    @Override
    public LedgerSettings settings() {
      return books.settings();
    }

    @Override
    public @Nullable Asset asset(String code) {
      return books.asset(code);
    }

    @Override
    public @Nullable Subject subject(long sequence) {
      return books.subject(sequence);
    }
  }
}
