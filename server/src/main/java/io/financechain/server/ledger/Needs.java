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
    for (int i = 0; i < proposal.getLegsCount(); i++) {
      unlessEmpty(proposal.getLegs(i).getAsset(), sink);
    }
    unlessEmpty(proposal.getAccount().getAsset(), sink);
  }

  private static void unlessEmpty(String name, Consumer<String> sink) {
    if (!name.isEmpty()) {
      sink.accept(name);
    }
  }
}
