package io.financechain.server.engine;

import static com.google.common.base.Preconditions.checkState;
import static io.financechain.v1.ErrorReason.IDEMPOTENCY_KEY_REUSED;

import com.google.protobuf.ByteString;
import io.financechain.format.Sha256;
import io.financechain.server.access.Caller;
import io.financechain.server.access.Permissions;
import io.financechain.server.access.Sight;
import io.financechain.server.ledger.Atomic;
import io.financechain.server.ledger.KeyUse;
import io.financechain.server.ledger.Write;
import io.financechain.server.ledger.chain.SignedRequests;
import io.financechain.server.refusal.Refusal;
import io.financechain.server.store.JournalTable;
import io.financechain.server.wire.Receipts;
import io.financechain.server.wire.Recorded;
import io.financechain.v1.AtomicResponse;
import io.financechain.v1.Receipt;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Answers a caller's writes whose idempotency keys have been used. */
record Replays(String ledgerId, Caller caller) {
  /** Returns the outcome that the key's past gives a write, or null if it is yet to be decided. */
  @Nullable Outcome of(Write write, KeyUse keyUse, @Nullable Recorded made) {
    ByteString request = SignedRequests.bytes(ledgerId, write);
    if (made != null) {
      Write first = made.write();
      // Were it told when it guessed right, a caller could find out a deposit to another's account.
      boolean mayKnow = Sight.sees(caller, made.message()) || first.actor().equals(caller.name());
      if (mayKnow && request.equals(SignedRequests.bytes(ledgerId, first))) {
        return new Outcome.Replayed(Receipts.replayed(ledgerId, made, caller::covers));
      }
    }
    KeyUse.Remembered earlier = keyUse.refusalOf(Sha256.of(request));
    if (earlier != null && Permissions.mayHear(caller, write, earlier)) {
      return new Outcome.Refused(earlier.refusal(), true);
    }
    if (earlier == null && !keyUse.isUsedUp()) {
      return null;
    }
    String message =
        "idempotency_key "
            + Refusal.quote(write.idempotencyKey())
            + " was used for a different request";
    return new Outcome.Refused(new Refusal(IDEMPOTENCY_KEY_REUSED, message), false);
  }

  /** The same for a group, with what has happened under each of its keys. */
  @Nullable Outcome of(Atomic group, List<KeyUse> keyUses, JournalTable journal) {
    AtomicResponse.Builder receipts = AtomicResponse.newBuilder();
    Outcome.Refused remembered = null;
    for (int i = 0; i < keyUses.size(); i++) {
      KeyUse use = keyUses.get(i);
      Outcome earlier = use.isUnused() ? null : of(group.items().get(i), use, made(use, journal));
      if (earlier instanceof Outcome.Replayed replayed) {
        Receipt receipt = replayed.receipt();
        receipts.addReceipts(group.isPreview() ? Receipts.withoutPlace(receipt) : receipt);
      } else if (earlier instanceof Outcome.Refused refused) {
        if (!refused.replayed()) {
          return new Outcome.Refused(refused.refusal().ofItem(i), false);
        }
        remembered = refused;
      }
    }
    if (receipts.getReceiptsCount() > 0) {
      checkState(receipts.getReceiptsCount() == keyUses.size(), "the journal has part of a group");
      return new Outcome.ReplayedGroup(receipts.build());
    }
    return remembered;
  }

  /** Returns the transaction that was made under a key, or null. */
  static @Nullable Recorded made(KeyUse keyUse, JournalTable journal) {
    return keyUse.sequence() == 0 ? null : Recorded.of(journal.get(keyUse.sequence()));
  }

  /** Returns whether a key has a refusal of this very write. */
  boolean remembers(Write write, KeyUse keyUse) {
    return keyUse.refusalOf(Sha256.of(SignedRequests.bytes(ledgerId, write))) != null;
  }

  /** Returns what is kept under the key of a write that has just been refused. */
  KeyUse remember(Write write, KeyUse before, Refusal refusal) {
    ByteString request = Sha256.of(SignedRequests.bytes(ledgerId, write));
    return before.refusalOf(request) != null
        ? before
        : before.with(
            new KeyUse.Remembered(
                request, refusal, Permissions.isJudgedInTurn(write) ? write.actor() : ""));
  }
}
