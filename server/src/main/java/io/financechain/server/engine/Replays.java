package io.financechain.server.engine;

import static io.financechain.v1.ErrorReason.IDEMPOTENCY_KEY_REUSED;

import com.google.protobuf.ByteString;
import io.financechain.format.Canonical;
import io.financechain.format.Sha256;
import io.financechain.server.access.Caller;
import io.financechain.server.access.Sight;
import io.financechain.server.ledger.KeyUse;
import io.financechain.server.refusal.Refusal;
import io.financechain.server.wire.Encoded;
import io.financechain.v1.Transaction;
import org.jspecify.annotations.Nullable;

/** Answers a proposal whose idempotency key has been used. */
final class Replays {
  private Replays() {}

  /**
   * Returns the outcome that the key's past gives the proposal, or null if it is yet to be decided.
   *
   * @param made the transaction made under the key, if there is one
   */
  static @Nullable Outcome find(
      String ledgerId,
      Caller caller,
      Transaction proposal,
      KeyUse keyUse,
      @Nullable Transaction made) {
    if (made == null && keyUse.refusals().isEmpty()) {
      return null;
    }
    ByteString request = Canonical.request(ledgerId, proposal);
    // Were it told when it guessed right, a caller could find out a deposit to another's account.
    boolean mayKnow =
        made != null && (Sight.sees(caller, made) || made.getActor().equals(caller.name()));
    if (made != null && mayKnow && request.equals(Canonical.request(ledgerId, made))) {
      return new Outcome.Accepted(Encoded.receipt(ledgerId, Sight.of(caller, made), true));
    }
    Refusal refusal = keyUse.refusalOf(Sha256.of(request));
    if (refusal != null) {
      return new Outcome.Refused(refusal, true);
    }
    if (!keyUse.isUsedUp()) {
      return null;
    }
    String message =
        "idempotency_key "
            + Refusal.quote(proposal.getIdempotencyKey())
            + " was used for a different request";
    return new Outcome.Refused(new Refusal(IDEMPOTENCY_KEY_REUSED, message), false);
  }

  /** Returns what is kept under the key of a proposal that has just been refused. */
  static KeyUse remember(String ledgerId, Transaction proposal, KeyUse before, Refusal refusal) {
    return before.with(
        new KeyUse.Remembered(Sha256.of(Canonical.request(ledgerId, proposal)), refusal));
  }
}
