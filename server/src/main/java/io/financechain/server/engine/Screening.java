package io.financechain.server.engine;

import com.google.protobuf.ByteString;
import io.financechain.server.access.Caller;
import io.financechain.server.access.Permissions;
import io.financechain.server.ledger.ApiLevels;
import io.financechain.server.ledger.Atomic;
import io.financechain.server.ledger.GroupPlace;
import io.financechain.server.ledger.Submission;
import io.financechain.server.ledger.Validation;
import io.financechain.server.ledger.Write;
import io.financechain.server.ledger.chain.SignedRequests;
import io.financechain.server.refusal.RefusalException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/**
 * Refuses what is malformed, not allowed or falsely signed. None of that depends on an account, so
 * it is done before the intake, and on a worker if there is much of it.
 */
record Screening(Caller caller, String ledgerId, int apiLevel) {
  private static final int BRIEF_WRITES = 64;

  /** Returns whether some work is so little that an event loop may screen it. */
  static boolean isBrief(List<? extends Submission> work) {
    int writes = 0;
    for (int i = 0; i < work.size() && writes <= BRIEF_WRITES; i++) {
      if (work.get(i) instanceof Atomic group) {
        writes += isBrief(group.items()) ? group.items().size() : BRIEF_WRITES + 1;
      } else {
        writes += SignedRequests.needsCryptography((Write) work.get(i)) ? BRIEF_WRITES + 1 : 1;
      }
    }
    return writes <= BRIEF_WRITES;
  }

  /** Throws {@link RefusalException} unless a write may go on. */
  void check(Write write) {
    Validation.check(write);
    Permissions.checkWrite(caller, write);
    ApiLevels.require(apiLevel, write);
    SignedRequests.check(ledgerId, write);
  }

  /** Returns a group whose items have their places, or throws {@link RefusalException}. */
  Atomic check(Atomic group) {
    List<Write> items = group.items();
    forEach(items, Validation::check);
    group.checkAsAWhole();
    forEach(items, item -> Permissions.checkWrite(caller, item));
    ByteString hash = SignedRequests.groupHash(ledgerId, items);
    List<Write> placed = new ArrayList<>(items.size());
    items.forEach(item -> placed.add(item.in(new GroupPlace(placed.size(), items.size(), hash))));
    // A preview writes nothing, so it needs only the level that its items would need alone.
    if (group.isPreview()) {
      forEach(items, item -> ApiLevels.require(apiLevel, item));
    } else {
      ApiLevels.require(apiLevel, placed.get(0));
    }
    forEach(placed, item -> SignedRequests.check(ledgerId, item));
    return new Atomic(placed, group.isPreview());
  }

  private static void forEach(List<Write> items, Consumer<Write> check) {
    for (int i = 0; i < items.size(); i++) {
      Write item = items.get(i);
      RefusalException.inItem(i, () -> check.accept(item));
    }
  }
}
