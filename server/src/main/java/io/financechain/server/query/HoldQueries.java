package io.financechain.server.query;

import static java.util.Objects.requireNonNull;

import io.financechain.server.access.Caller;
import io.financechain.server.access.Sight;
import io.financechain.server.ledger.Leg;
import io.financechain.server.ledger.Subject;
import io.financechain.server.ledger.Validation;
import io.financechain.server.refusal.Refusal;
import io.financechain.server.refusal.RefusalException;
import io.financechain.server.store.View;
import io.financechain.v1.GetHoldRequest;
import io.financechain.v1.Hold;
import io.financechain.v1.HoldTerms;
import io.financechain.v1.ListHoldsRequest;
import io.financechain.v1.ListHoldsResponse;
import io.financechain.v1.Transaction;
import java.math.BigDecimal;

/** Reads holds. A hold is the transaction that placed it, and the one that ended it if any has. */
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
    Subject subject = requireNonNull(view.subject(request.getHoldId()));
    Hold.Builder hold = asPlaced(placement).setStatus(subject.holdStatus());
    if (subject.sequel() != null) {
      hold.setEndedBy(subject.sequel().sequence());
      for (Leg captured : subject.sequel().change().legs()) {
        hold.setCapturedAmount(captured.asset().print(captured.amount()));
      }
    }
    return hold.build();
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
            holdId -> page.add(asPlaced(view.journal().get(holdId)).build(), holdId));
    return ListHoldsResponse.newBuilder()
        .addAllHolds(page.rows())
        .setNextPageToken(page.nextToken())
        .build();
  }

  private static Hold.Builder asPlaced(Transaction placement) {
    HoldTerms terms = placement.getHold();
    Hold.Builder hold =
        Hold.newBuilder()
            .setHoldId(terms.getHoldId())
            .setOrigin(terms.getOrigin())
            .setDestination(terms.getDestination())
            .setAmount(terms.getAmount())
            .setAsset(terms.getAsset())
            .setStatus(Hold.Status.OPEN)
            .setTime(placement.getTime())
            .setCapturedAmount(
                BigDecimal.valueOf(0, new BigDecimal(terms.getAmount()).scale()).toPlainString())
            .putAllMetadata(placement.getMetadataMap());
    return terms.hasExpiresAt() ? hold.setExpiresAt(terms.getExpiresAt()) : hold;
  }
}
