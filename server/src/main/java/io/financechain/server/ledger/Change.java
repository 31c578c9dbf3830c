package io.financechain.server.ledger;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * What a transaction does. The parts that it does not have are empty or null.
 *
 * @param hold the one that it places; or the one that it ends or changes, as that was before
 * @param holdAfter that hold, if it is changed and stays open
 * @param account the one whose settings it gives
 * @param asset the one that it defines
 * @param askedLegs those of the request, if any is flexible, with their assets and at their scales
 * @param conditions those of the write, with their bounds at their accounts' scales
 */
public record Change(
    List<Leg> legs,
    @Nullable Hold hold,
    @Nullable Hold holdAfter,
    @Nullable AccountTerms account,
    @Nullable Asset asset,
    @Nullable RefundTerms refund,
    @Nullable LedgerSettings settings,
    List<Request.PostLeg> askedLegs,
    List<Condition> conditions) {

  static Change ofLegs(List<Leg> legs, List<Request.PostLeg> asked) {
    return new Change(legs, null, null, null, null, null, null, asked, List.of());
  }

  static Change ofRefund(List<Leg> legs, RefundTerms refund) {
    return new Change(legs, null, null, null, null, refund, null, List.of(), List.of());
  }

  static Change ofHold(Hold hold, @Nullable Hold after, Leg... legs) {
    return new Change(List.of(legs), hold, after, null, null, null, null, List.of(), List.of());
  }

  static Change of(AccountTerms account) {
    return new Change(List.of(), null, null, account, null, null, null, List.of(), List.of());
  }

  static Change of(Asset asset) {
    return new Change(List.of(), null, null, null, asset, null, null, List.of(), List.of());
  }

  static Change of(LedgerSettings settings) {
    return new Change(List.of(), null, null, null, null, null, settings, List.of(), List.of());
  }

  Change withHold(Hold before, @Nullable Hold after) {
    return new Change(legs, before, after, account, asset, refund, settings, askedLegs, conditions);
  }

  Change withConditions(List<Condition> met) {
    return new Change(legs, hold, holdAfter, account, asset, refund, settings, askedLegs, met);
  }

  /** Passes each account that its legs, its hold or its settings name, some more than once. */
  public void accounts(Consumer<String> sink) {
    accountsOfLegs(sink);
    if (hold != null) {
      sink.accept(hold.origin());
      sink.accept(hold.payee());
    }
    if (account != null) {
      sink.accept(account.accountId());
    }
  }

  /** Returns the accounts to which it adds a block, in the order of those. */
  public Set<String> touched() {
    Set<String> ids = new LinkedHashSet<>();
    if (account != null) {
      ids.add(account.accountId());
    }
    if (hold != null) {
      ids.add(hold.origin());
    }
    accountsOfLegs(ids::add);
    return ids;
  }

  private void accountsOfLegs(Consumer<String> sink) {
    for (Leg leg : legs) {
      if (!leg.origin().isEmpty()) {
        sink.accept(leg.origin());
      }
      if (!leg.destination().isEmpty()) {
        sink.accept(leg.destination());
      }
    }
  }
}
