package io.financechain.server.access;

import static io.financechain.v1.ErrorReason.ACCOUNT_NOT_FOUND;
import static io.financechain.v1.ErrorReason.PERMISSION_DENIED;

import io.financechain.format.Given;
import io.financechain.server.ledger.Books;
import io.financechain.server.ledger.Head;
import io.financechain.server.refusal.RefusalException;
import io.financechain.v1.AccountSettings;
import io.financechain.v1.Leg;
import io.financechain.v1.Transaction;
import java.math.BigDecimal;

/**
 * Which writes a caller may make. Each method throws {@link RefusalException}. The first two run
 * before the idempotency key is looked at, so a key never gives a caller somebody else's receipt.
 */
public final class Permissions {
  /** It takes over a hundred billion payments of this many minor units to overflow an account. */
  private static final BigDecimal TELLING_UNITS = BigDecimal.TEN.pow(27);

  private Permissions() {}

  /** Judges a well-formed proposal by what it says itself. */
  public static void checkRequest(Caller caller, Transaction proposal) {
    switch (proposal.getType()) {
      case DEPOSIT, WITHDRAW, TRANSFER, POST -> {
        for (int i = 0; i < proposal.getLegsCount(); i++) {
          checkLegFrom(caller, proposal.getLegs(i).getOrigin());
        }
      }
      case REVERSE -> {
        if (!caller.scopes().contains(Scope.DEPOSIT)) {
          caller.require(Scope.WRITE, "a reversal");
        }
      }
      case PLACE_HOLD -> checkLegFrom(caller, proposal.getHold().getOrigin());
      case CAPTURE_HOLD, RELEASE_HOLD -> caller.require(Scope.WRITE, "ending a hold");
      case OPEN_ACCOUNT -> checkOpening(caller, proposal.getAccount());
      case UPDATE_ACCOUNT -> checkUpdate(caller, proposal);
      case RECOVER_OWNER_KEY -> {
        caller.require(Scope.ADMIN, "recovering an owner key");
        caller.requireCovers(proposal.getAccount().getAccountId());
      }
      case DEFINE_ASSET -> caller.require(Scope.ADMIN, "defining an asset");
      case EXPIRE_HOLD, TYPE_UNSPECIFIED, UNRECOGNIZED ->
          throw Caller.denied("no caller may do this");
    }
  }

  /**
   * Judges a proposal by the transaction that it acts on, whose accounts a refusal must not name.
   */
  public static void checkSubject(Caller caller, Transaction proposal, Transaction subject) {
    if (proposal.getType() == Transaction.Type.REVERSE) {
      checkReversal(caller, subject);
    } else if (subject.getType() == Transaction.Type.PLACE_HOLD
        && !caller.covers(subject.getHold().getDestination())) {
      throw Caller.denied(
          "hold "
              + subject.getSequence()
              + " is for its payee to capture or release, and that is not among this token's accounts");
    }
  }

  /** Judges the payees that the caller does not cover, in the accounts' turn. */
  public static void checkPayees(Caller caller, Transaction proposal, Books books) {
    if (!caller.isLimited()) {
      return;
    }
    for (Leg leg : proposal.getLegsList()) {
      checkPayee(caller, leg.getDestination(), leg.getAmount(), books);
    }
    checkPayee(caller, proposal.getHold().getDestination(), proposal.getHold().getAmount(), books);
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
    boolean covered = Sight.sees(caller, original);
    for (Leg leg : original.getLegsList()) {
      covered &= leg.getDestination().isEmpty() || caller.covers(leg.getDestination());
    }
    if (!covered) {
      throw Caller.denied(
          "reversing transaction "
              + original.getSequence()
              + " needs a token that covers the accounts that it paid");
    }
    original.getLegsList().forEach(leg -> checkLegFrom(caller, leg.getDestination()));
  }

  private static void checkOpening(Caller caller, AccountSettings account) {
    if (new BigDecimal(account.getOverdraftLimit()).signum() != 0) {
      caller.require(Scope.ADMIN, "setting overdraft_limit");
    } else if (!caller.scopes().contains(Scope.ADMIN)) {
      caller.require(Scope.WRITE, "opening an account");
    }
    caller.requireCovers(account.getAccountId());
  }

  private static void checkUpdate(Caller caller, Transaction proposal) {
    for (String field : proposal.getGivenFieldsList()) {
      boolean isTerms = field.equals(Given.STATUS) || field.equals(Given.OVERDRAFT_LIMIT);
      caller.require(
          isTerms ? Scope.ADMIN : Scope.WRITE,
          "setting " + field.substring(field.indexOf('.') + 1));
    }
    caller.requireCovers(proposal.getAccount().getAccountId());
  }

  private static void checkPayee(Caller caller, String id, String amount, Books books) {
    if (id.isEmpty() || caller.covers(id)) {
      return;
    }
    Head payee = books.account(id);
    if (payee == null) {
      throw RefusalException.ofAccount(
          ACCOUNT_NOT_FOUND, id, "does not exist, and this token may not open it");
    }
    // Whether so large an amount overflows would tell the payee's balance, a bit at a time.
    if (new BigDecimal(amount).movePointRight(payee.scale()).compareTo(TELLING_UNITS) >= 0) {
      throw RefusalException.ofAccount(
          PERMISSION_DENIED,
          id,
          "is not among this token's accounts, and the amount is past the limit of 27 digits");
    }
  }
}
