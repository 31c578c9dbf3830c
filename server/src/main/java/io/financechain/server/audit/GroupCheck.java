package io.financechain.server.audit;

import static java.util.Objects.requireNonNull;

import io.financechain.format.Limits;
import io.financechain.format.VerificationException;
import io.financechain.server.ledger.Atomic;
import io.financechain.server.ledger.GroupPlace;
import io.financechain.server.ledger.Request;
import io.financechain.server.ledger.Write;
import io.financechain.server.ledger.chain.SignedRequests;
import io.financechain.server.wire.Recorded;
import java.util.ArrayList;
import java.util.List;

/** Sees that a journal has each of its atomic groups whole. */
final class GroupCheck {
  private final String ledgerId;

  /** Those of the group that has begun and not ended. */
  private final List<Write> items = new ArrayList<>();

  private long firstSequence;
  private long timeMicros;

  GroupCheck(String ledgerId) {
    this.ledgerId = ledgerId;
  }

  /** Takes the journal's next transaction, whose write is well formed. */
  void add(Recorded recorded, Write write) throws VerificationException {
    GroupPlace place = write.group();
    if (place == null || place.index() == 0) {
      requireWhole();
    }
    if (place == null) {
      return;
    }
    if (items.isEmpty()) {
      firstSequence = recorded.sequence();
      timeMicros = recorded.timeMicros();
    }
    items.add(write);
    Write first = items.get(0);
    GroupPlace start = requireNonNull(first.group());
    if (!place.equals(new GroupPlace(items.size() - 1, start.size(), start.hash()))
        || place.size() < 1
        || place.size() > Limits.GROUP_ITEMS) {
      throw Mismatches.of(recorded, "", "it is not the next item of an atomic group");
    }
    if (recorded.timeMicros() != timeMicros
        || !write.actor().equals(first.actor())
        || !write.keyNamespace().equals(first.keyNamespace())
        || write.request() instanceof Request.ExpireHold
        || write.request() instanceof Request.RecoverOwnerKey) {
      throw Mismatches.of(recorded, "", "it cannot have come with the rest of its atomic group");
    }
    if (place.isLast()) {
      new Atomic(items, false).checkAsAWhole();
      if (!SignedRequests.groupHash(ledgerId, items).equals(place.hash())) {
        throw Mismatches.of(
            recorded, "", "its atomic group does not have the requests that its hash is of");
      }
      items.clear();
    }
  }

  boolean isInsideGroup() {
    return !items.isEmpty();
  }

  /** Throws if the transactions so far end inside a group. */
  void requireWhole() throws VerificationException {
    if (!items.isEmpty()) {
      throw new VerificationException(
          "transaction %s begins an atomic group of %s, which is cut off after %s"
              .formatted(firstSequence, requireNonNull(items.get(0).group()).size(), items.size()));
    }
  }
}
