package io.financechain.server.ledger;

import io.financechain.v1.Leg;
import io.financechain.v1.Transaction;
import java.util.function.Consumer;

/** Says what a proposal's decision looks at, so that it can be fetched and reserved first. */
public final class Needs {
  private Needs() {}

  /** Passes each account, some more than once, that a proposal or its subject names. */
  public static void accounts(Transaction transaction, Consumer<String> sink) {
    for (int i = 0; i < transaction.getLegsCount(); i++) {
      Leg leg = transaction.getLegs(i);
      unlessEmpty(leg.getOrigin(), sink);
      unlessEmpty(leg.getDestination(), sink);
    }
    unlessEmpty(transaction.getHold().getOrigin(), sink);
    unlessEmpty(transaction.getHold().getDestination(), sink);
    unlessEmpty(transaction.getAccount().getAccountId(), sink);
  }

  /** Passes each asset code that a proposal or its subject uses. */
  public static void assets(Transaction proposal, Consumer<String> sink) {
    for (int i = 0; i < proposal.getLegsCount() && !onlyChecksAsset(proposal); i++) {
      unlessEmpty(proposal.getLegs(i).getAsset(), sink);
    }
    unlessEmpty(proposal.getAccount().getAsset(), sink);
  }

  /**
   * Returns whether it is a proposal whose asset is only compared with its origin's. That asset is
   * no part of the request under a key, so whatever it says, the request must get to its replay.
   */
  static boolean onlyChecksAsset(Transaction proposal) {
    return proposal.getSequence() == 0
        && (proposal.getType() == Transaction.Type.WITHDRAW
            || proposal.getType() == Transaction.Type.TRANSFER);
  }

  private static void unlessEmpty(String name, Consumer<String> sink) {
    if (!name.isEmpty()) {
      sink.accept(name);
    }
  }
}
