package io.financechain.server.access;

import static io.financechain.v1.ErrorReason.ACCOUNT_FROZEN;
import static io.financechain.v1.ErrorReason.INSUFFICIENT_FUNDS;

import io.financechain.server.ledger.Adjustment;
import io.financechain.server.ledger.AskedLeg;
import io.financechain.server.ledger.Books;
import io.financechain.server.ledger.Hold;
import io.financechain.server.ledger.KeyUse;
import io.financechain.server.ledger.Request;
import io.financechain.server.ledger.Subject;
import io.financechain.server.ledger.Write;
import io.financechain.server.refusal.Refusal;
import io.financechain.server.refusal.RefusalException;
import java.math.BigDecimal;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Which writes a caller may make. Each method throws {@link RefusalException}. The first two run
 * before the idempotency key is looked at, so a key never gives a caller somebody else's receipt.
 */
public final class Permissions {
  private Permissions() {}

  /** Judges a well-formed write by what it says itself. */
  public static void checkWrite(Caller caller, Write write) {
    checkRequest(caller, write.request());
    for (int i = 0; i < write.conditions().size(); i++) {
      caller.require(Scope.READ, "a condition");
      caller.requireCovers(write.conditions().get(i).accountId());
    }
  }

  /**
   * Judges a request by the transaction that it acts on, whose accounts a refusal must not name.
   */
  public static void checkSubject(Caller caller, Request request, Subject subject) {
    Hold hold = subject.hold();
    if (request instanceof Request.Reverse) {
      checkGivingBack(
          caller,
          "reversing",
          subject,
          leg -> !subject.isRefunded() || !subject.rest(leg).isZero());
    } else if (request instanceof Request.Refund refund) {
      List<String> amounts = refund.amounts();
      checkGivingBack(
          caller,
          "refunding",
          subject,
          leg -> leg < amounts.size() && new BigDecimal(amounts.get(leg)).signum() != 0);
    } else if (hold == null || caller.covers(hold.payee())) {
      return;
    } else if (!(request instanceof Request.AdjustHold)) {
      throw Caller.denied(
          "hold "
              + hold.id()
              + " is for its payee to capture or release, and that is not among this token's accounts");
    } else if (!caller.covers(hold.origin())) {
      throw Caller.denied(
          "hold "
              + hold.id()
              + " is for its payer or payee to adjust, and neither is among this token's accounts");
    }
  }

  /** Judges a request by the state of the ledger, in the accounts' turn. */
  public static void checkInTurn(Caller caller, Request request, Books books, long nowMicros) {
    if (!caller.isLimited()) {
      return;
    }
    if (request instanceof Request.Payment payment) {
      for (int i = 0; i < payment.legCount(); i++) {
        AskedLeg leg = payment.leg(i);
        ForeignPayees.check(caller, leg.destination(), leg.upTo() ? "0" : leg.amount(), books);
      }
    } else if (request instanceof Request.PlaceHold hold) {
      ForeignPayees.check(caller, hold.destination(), hold.amount(), books);
    } else if (request instanceof Request.AdjustHold adjust) {
      checkDirection(caller, adjust, books.subject(adjust.holdId()), nowMicros);
    }
  }

  /**
   * Returns whether some of the rights to a write are judged only after its key, so that its
   * refusal could tell the next caller of an account that is not theirs.
   */
  public static boolean isJudgedInTurn(Write write) {
    return write.group() != null || write.request() instanceof Request.AdjustHold;
  }

  /** Returns whether a caller may hear the refusal that this very write got before. */
  public static boolean mayHear(Caller caller, Write write, KeyUse.Remembered earlier) {
    if (isJudgedInTurn(write)) {
      return !caller.isLimited() || earlier.onlyFor().equals(caller.name());
    }
    // Refunds can have left a reversal with fewer accounts to debit than it had then.
    Refusal refusal = earlier.refusal();
    return !(write.request() instanceof Request.Reverse)
        || (refusal.reason() != INSUFFICIENT_FUNDS && refusal.reason() != ACCOUNT_FROZEN)
        || caller.covers(refusal.accountId());
  }

  private static void checkRequest(Caller caller, Request request) {
    switch (request.kind()) {
      case DEPOSIT, WITHDRAW, TRANSFER, FALLBACK_TRANSFER, POST -> {
        Request.Payment payment = (Request.Payment) request;
        for (int i = 0; i < payment.legCount(); i++) {
          checkLegFrom(caller, payment.leg(i).origin());
          for (int j = 0; j < payment.leg(i).fallbackOrigins().size(); j++) {
            caller.requireCovers(payment.leg(i).fallbackOrigins().get(j));
          }
        }
      }
      case REVERSE, REVERSE_REST, REFUND -> {
        if (!caller.scopes().contains(Scope.DEPOSIT)) {
          caller.require(
              Scope.WRITE, request instanceof Request.Refund ? "a refund" : "a reversal");
        }
      }
      case PLACE_HOLD -> checkLegFrom(caller, ((Request.PlaceHold) request).origin());
      case CAPTURE_HOLD, RELEASE_HOLD -> caller.require(Scope.WRITE, "ending a hold");
      case PARTIAL_CAPTURE, ADJUST_HOLD -> caller.require(Scope.WRITE, "changing a hold");
      case OPEN_ACCOUNT -> checkOpening(caller, (Request.OpenAccount) request);
      case UPDATE_ACCOUNT -> checkUpdate(caller, (Request.UpdateAccount) request);
      case RECOVER_OWNER_KEY -> {
        caller.require(Scope.ADMIN, "recovering an owner key");
        request.accounts(caller::requireCovers);
      }
      case DEFINE_ASSET -> caller.require(Scope.ADMIN, "defining an asset");
      case UPDATE_LEDGER -> checkLedgerUpdate(caller);
      case SEAL -> checkSealing(caller);
      case EXPIRE_HOLD -> throw Caller.denied("no caller may do this");
    }
  }

  /** Judges a change of the ledger's settings or of its level. */
  public static void checkLedgerUpdate(Caller caller) {
    caller.requireUnlimited(Scope.ADMIN, "changing the ledger");
  }

  public static void checkSealing(Caller caller) {
    caller.requireUnlimited(Scope.ADMIN, "sealing the ledger");
  }

  private static void checkLegFrom(Caller caller, String origin) {
    if (origin.isEmpty()) {
      caller.require(Scope.DEPOSIT, "bringing money in");
    } else {
      caller.require(Scope.WRITE, "debiting an account");
      caller.requireCovers(origin);
    }
  }

  private static void checkGivingBack(
      Caller caller, String deed, Subject subject, IntPredicate isInverted) {
    List<String> debited =
        IntStream.range(0, subject.legs().size())
            .filter(isInverted)
            .mapToObj(leg -> subject.legs().get(leg).destination())
            .toList();
    if (!Sight.sees(caller, subject.transaction().change())
        || !debited.stream().allMatch(id -> id.isEmpty() || caller.covers(id))) {
      throw Caller.denied(
          deed
              + " transaction "
              + subject.transaction().sequence()
              + " needs a token that covers the accounts that it paid");
    }
    debited.forEach(id -> checkLegFrom(caller, id));
  }

  private static void checkDirection(
      Caller caller, Request.AdjustHold request, @Nullable Subject subject, long nowMicros) {
    Hold hold = subject == null || subject.ending() != null ? null : subject.hold();
    Adjustment adjustment =
        hold == null || nowMicros >= hold.expiresAtMicros()
            ? null
            : Adjustment.of(request, hold, nowMicros);
    if (hold == null || adjustment == null) {
      // The rules refuse it, and tell only of the hold, which either side may see.
      return;
    }
    if (adjustment.needsPayer() && !caller.covers(hold.origin())) {
      throw wrongSide("raising or extending", request, "payer");
    }
    if (adjustment.needsPayee() && !caller.covers(hold.payee())) {
      throw wrongSide("lowering or shortening", request, "payee");
    }
  }

  private static RefusalException wrongSide(String deed, Request request, String side) {
    return Caller.denied(
        "%s hold %s is for its %s, and that is not among this token's accounts"
            .formatted(deed, request.subject(), side));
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
}
