package io.financechain.client;

import io.financechain.format.Effect;
import io.financechain.v1.HoldTerms;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** A link of an account's chain: one line of its statement. */
public final class Block extends ProtoValue<io.financechain.v1.Block> {
  Block(io.financechain.v1.Block proto) {
    super(proto);
  }

  /** Returns its place in the chain. Genesis is 0, and the account's first transaction 1. */
  public long height() {
    return proto.getHeight();
  }

  /** Returns its transaction's time; for genesis, that of the first. */
  public Instant time() {
    return Values.instant(proto.getTime());
  }

  /** Returns by how much its transaction changed the balance. */
  public BigDecimal change() {
    Effect effect = Effect.on(proto.getAccountId(), proto.getTransaction());
    return effect == null ? BigDecimal.valueOf(0, balance().scale()) : effect.balance();
  }

  /** Returns the balance after it. */
  public BigDecimal balance() {
    return Effect.amount(proto.getBalance());
  }

  /** Returns the sum of open holds after it. */
  public BigDecimal held() {
    return Effect.amount(proto.getHeld());
  }

  /** Returns the accounts at the other end of this account's legs and holds, each once. */
  public List<String> counterparties() {
    Set<String> others = new LinkedHashSet<>();
    for (io.financechain.v1.Leg leg : proto.getTransaction().getLegsList()) {
      others.add(otherEnd(leg.getOrigin(), leg.getDestination()));
    }
    HoldTerms hold = proto.getTransaction().getHold();
    others.add(otherEnd(hold.getOrigin(), hold.getDestination()));
    others.remove("");
    return List.copyOf(others);
  }

  /** Returns its transaction, which genesis lacks. */
  public Optional<Transaction> transaction() {
    return proto.hasTransaction()
        ? Optional.of(new Transaction(proto.getTransaction()))
        : Optional.empty();
  }

  private String otherEnd(String origin, String destination) {
    if (origin.equals(proto.getAccountId())) {
      return destination;
    }
    return destination.equals(proto.getAccountId()) ? origin : "";
  }
}
