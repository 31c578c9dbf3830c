package io.financechain.server.ledger;

import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * What a transaction does. The parts that it does not have are empty or null.
 *
 * @param hold the one that it places or ends
 * @param account the one whose settings it gives
 * @param asset the one that it defines
 */
public record Change(
    List<Leg> legs, @Nullable Hold hold, @Nullable AccountTerms account, @Nullable Asset asset) {
  static Change of(List<Leg> legs) {
    return new Change(legs, null, null, null);
  }

  static Change of(Hold hold, Leg... legs) {
    return new Change(List.of(legs), hold, null, null);
  }

  static Change of(AccountTerms account) {
    return new Change(List.of(), null, account, null);
  }

  static Change of(Asset asset) {
    return new Change(List.of(), null, null, asset);
  }

  /** Passes each account that it names, some more than once. */
  public void accounts(Consumer<String> sink) {
    for (Leg leg : legs) {
      if (!leg.origin().isEmpty()) {
        sink.accept(leg.origin());
      }
      if (!leg.destination().isEmpty()) {
        sink.accept(leg.destination());
      }
    }
    if (hold != null) {
      sink.accept(hold.origin());
      sink.accept(hold.destination());
    }
    if (account != null) {
      sink.accept(account.accountId());
    }
  }
}
