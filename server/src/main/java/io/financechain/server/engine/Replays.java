package io.financechain.server.engine;

import static io.financechain.v1.ErrorReason.IDEMPOTENCY_KEY_REUSED;

import com.google.protobuf.ByteString;
import io.financechain.format.Sha256;
import io.financechain.server.access.Caller;
import io.financechain.server.access.Sight;
import io.financechain.server.ledger.KeyUse;
import io.financechain.server.ledger.Write;
import io.financechain.server.ledger.chain.SignedRequests;
import io.financechain.server.refusal.Refusal;
import io.financechain.server.wire.Receipts;
import io.financechain.server.wire.Recorded;
import org.jspecify.annotations.Nullable;

/** Answers a write whose idempotency key has been used. */
final class Replays {
  private Replays() {}

  /**
   * Returns the outcome that the key's past gives the write, or null if it is yet to be decided.
   *
   * @param made the transaction made under the key, if there is one
   */
  static @Nullable Outcome find(
      String ledgerId, Caller caller, Write write, KeyUse keyUse, @Nullable Recorded made) {
    ByteString request = SignedRequests.bytes(ledgerId, write);
    if (made != null) {
      Write first = made.write();
      // Were it told when it guessed right, a caller could find out a deposit to another's account.
      boolean mayKnow = Sight.sees(caller, made.message()) || first.actor().equals(caller.name());
      if (mayKnow && request.equals(SignedRequests.bytes(ledgerId, first))) {
        return new Outcome.Replayed(Receipts.replayed(ledgerId, made, caller::covers));
      }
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
            + Refusal.quote(write.idempotencyKey())
            + " was used for a different request";
    return new Outcome.Refused(new Refusal(IDEMPOTENCY_KEY_REUSED, message), false);
  }

  /** Returns what is kept under the key of a write that has just been refused. */
  static KeyUse remember(String ledgerId, Write write, KeyUse before, Refusal refusal) {
    return before.with(
        new KeyUse.Remembered(Sha256.of(SignedRequests.bytes(ledgerId, write)), refusal));
  }
}
