package io.financechain.server.query;

import static java.util.Objects.requireNonNull;

import io.financechain.format.Micros;
import io.financechain.server.access.Caller;
import io.financechain.server.access.Sight;
import io.financechain.server.ledger.Amount;
import io.financechain.server.ledger.Asset;
import io.financechain.server.ledger.Leg;
import io.financechain.server.ledger.Subject;
import io.financechain.server.ledger.Validation;
import io.financechain.server.refusal.Refusal;
import io.financechain.server.refusal.RefusalException;
import io.financechain.server.store.View;
import io.financechain.v1.GetHoldRequest;
import io.financechain.v1.Hold;
import io.financechain.v1.ListHoldsRequest;
import io.financechain.v1.ListHoldsResponse;
import io.financechain.v1.Transaction;

/** Reads holds. A hold is the transaction that placed it, and the latest that acted on it. */
public final class HoldQueries {
  private HoldQueries() {}

  public static Hold get(View view, Caller caller, GetHoldRequest request) {
    Validation.sequence("hold_id", request.getHoldId());
    Transaction placement = view.journal().find(request.getHoldId());
    if (placement != null) {
      Sight.require(caller, placement);
    }
    if (placement == null || placement.getType() != Transaction.Type.PLACE_HOLD) {
      throw new RefusalException(Refusal.noHold(request.getHoldId()));
    }
    return hold(view, request.getHoldId());
  }

  public static ListHoldsResponse list(View view, Caller caller, ListHoldsRequest request) {
    // A payee need not exist before its first capture.
    String id =
        request.getIncoming()
            ? AccountQueries.covered(caller, request.getAccountId())
            : AccountQueries.require(view, caller, request.getAccountId()).id();
    Page<Hold> page =
        new Page<>(
            view,
            request.getPageSize(),
            request.getPageToken(),
            "holds",
            id,
            request.getIncoming());
    view.holds()
        .scan(
            id,
            request.getIncoming(),
            page.startOr(0),
            holdId -> page.add(hold(view, holdId), holdId));
    return ListHoldsResponse.newBuilder()
        .addAllHolds(page.rows())
        .setNextPageToken(page.nextToken())
        .build();
  }

  private static Hold hold(View view, long id) {
    Subject subject = requireNonNull(view.subject(id));
    var terms = requireNonNull(subject.hold());
    var ending = subject.ending();
    Asset asset = terms.asset();
    Amount captured = terms.capturedOrZero();
    Hold.Builder hold =
        Hold.newBuilder()
            .setHoldId(id)
            .setOrigin(terms.origin())
            .setDestination(terms.destination())
            .setExternal(terms.isExternal())
            .setAmount(asset.print(captured.plus(terms.amount())))
            .setRemaining(asset.print(ending == null ? terms.amount() : Amount.ZERO))
            .setAsset(asset.code())
            .setStatus(subject.holdStatus())
            .setTime(Micros.toTimestamp(subject.transaction().timeMicros()))
            .putAllMetadata(subject.transaction().write().metadata().toMap());
    if (ending != null) {
      hold.setEndedBy(ending.sequence());
      for (Leg last : ending.change().legs()) {
        captured = captured.plus(last.amount());
      }
    }
    if (terms.expiresInMicros() != 0) {
      hold.setExpiresAt(Micros.toTimestamp(terms.expiresAtMicros()));
    }
    return hold.setCapturedAmount(asset.print(captured)).build();
  }
}
