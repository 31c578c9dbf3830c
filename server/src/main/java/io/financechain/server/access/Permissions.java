package io.financechain.server.access;

import static io.financechain.v1.ErrorReason.ACCOUNT_NOT_FOUND;
import static io.financechain.v1.ErrorReason.PERMISSION_DENIED;

import io.financechain.server.ledger.Account;
import io.financechain.server.ledger.Books;
import io.financechain.server.ledger.Hold;
import io.financechain.server.ledger.Leg;
import io.financechain.server.ledger.Request;
import io.financechain.server.ledger.Transaction;
import io.financechain.server.refusal.RefusalException;
import java.math.BigDecimal;

/**
 * Which writes a caller may make. Each method throws {@link RefusalException}. The first two run
 * before the idempotency key is looked at, so a key never gives a caller somebody else's receipt.
 */
public final class Permissions {
  /** It takes over a hundred billion payments of this many minor units to overflow an account. */
  private static final BigDecimal TELLING_UNITS = BigDecimal.TEN.pow(27);

  private Permissions() {}

  /** Judges a well-formed request by what it says itself. */
  public static void checkRequest(Caller caller, Request request) {
    switch (request.kind()) {
      case DEPOSIT, WITHDRAW, TRANSFER, POST -> {
        Request.Payment payment = (Request.Payment) request;
        for (int i = 0; i < payment.legCount(); i++) {
          checkLegFrom(caller, payment.leg(i).origin());
        }
      }
      case REVERSE -> {
        if (!caller.scopes().contains(Scope.DEPOSIT)) {
          caller.require(Scope.WRITE, "a reversal");
        }
      }
      case PLACE_HOLD -> checkLegFrom(caller, ((Request.PlaceHold) request).origin());
      case CAPTURE_HOLD, RELEASE_HOLD -> caller.require(Scope.WRITE, "ending a hold");
      case OPEN_ACCOUNT -> checkOpening(caller, (Request.OpenAccount) request);
      case UPDATE_ACCOUNT -> checkUpdate(caller, (Request.UpdateAccount) request);
      case RECOVER_OWNER_KEY -> {
        caller.require(Scope.ADMIN, "recovering an owner key");
        request.accounts(caller::requireCovers);
      }
      case DEFINE_ASSET -> caller.require(Scope.ADMIN, "defining an asset");
      case EXPIRE_HOLD -> throw Caller.denied("no caller may do this");
    }
  }

  /**
   * Judges a request by the transaction that it acts on, whose accounts a refusal must not name.
   */
  public static void checkSubject(Caller caller, Request request, Transaction subject) {
    Hold hold = subject.placedHold();
    if (request instanceof Request.Reverse) {
      checkReversal(caller, subject);
    } else if (hold != null && !caller.covers(hold.destination())) {
      throw Caller.denied(
          "hold "
              + hold.id()
              + " is for its payee to capture or release, and that is not among this token's accounts");
    }
  }

  /** Judges the payees that the caller does not cover, in the accounts' turn. */
  public static void checkPayees(Caller caller, Request request, Books books) {
    if (!caller.isLimited()) {
      return;
    }
    if (request instanceof Request.Payment payment) {
      for (int i = 0; i < payment.legCount(); i++) {
        checkPayee(caller, payment.leg(i).destination(), payment.leg(i).amount(), books);
      }
    } else if (request instanceof Request.PlaceHold hold) {
      checkPayee(caller, hold.destination(), hold.amount(), books);
    }
  }

  private static void checkLegFrom(Caller caller, String origin) {
    if (origin.isEmpty()) {
      caller.require(Scope.DEPOSIT, "bringing money in");
    } else {
      caller.require(Scope.WRITE, "debiting an account");
      caller.requireCovers(origin);
    }
  }

  private static void checkReversal(Caller caller, Transaction original) {
    boolean covered = Sight.sees(caller, original.change());
    for (Leg leg : original.change().legs()) {
      covered &= leg.destination().isEmpty() || caller.covers(leg.destination());
    }
    if (!covered) {
      throw Caller.denied(
          "reversing transaction "
              + original.sequence()
              + " needs a token that covers the accounts that it paid");
    }
    original.change().legs().forEach(leg -> checkLegFrom(caller, leg.destination()));
  }

  private static void checkOpening(Caller caller, Request.OpenAccount account) {
    if (new BigDecimal(account.overdraftLimit()).signum() != 0) {
      caller.require(Scope.ADMIN, "setting overdraft_limit");
    } else if (!caller.scopes().contains(Scope.ADMIN)) {
      caller.require(Scope.WRITE, "opening an account");
    }
    caller.requireCovers(account.accountId());
  }

  private static void checkUpdate(Caller caller, Request.UpdateAccount update) {
    if (update.status() != null) {
      caller.require(Scope.ADMIN, "setting status");
    }
    if (update.overdraftLimit() != null) {
      caller.require(Scope.ADMIN, "setting overdraft_limit");
    }
    if (update.ownerKey() != null) {
      caller.require(Scope.WRITE, "setting owner_key");
    }
    if (update.metadata() != null) {
      caller.require(Scope.WRITE, "setting account_metadata");
    }
    caller.requireCovers(update.accountId());
  }

  private static void checkPayee(Caller caller, String id, String amount, Books books) {
    if (id.isEmpty() || caller.covers(id)) {
      return;
    }
    Account payee = books.account(id);
    if (payee == null) {
      throw RefusalException.ofAccount(
          ACCOUNT_NOT_FOUND, id, "does not exist, and this token may not open it");
    }
    // Whether so large an amount overflows would tell the payee's balance, a bit at a time.
    if (new BigDecimal(amount).movePointRight(payee.asset().scale()).compareTo(TELLING_UNITS)
        >= 0) {
      throw RefusalException.ofAccount(
          PERMISSION_DENIED,
          id,
          "is not among this token's accounts, and the amount is past the limit of 27 digits");
    }
  }
}
