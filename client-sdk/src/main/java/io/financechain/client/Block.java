package io.financechain.client;

import io.financechain.format.Effect;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/** A link of an account's chain: one line of its statement. */
public final class Block extends ProtoValue<io.financechain.v1.Block> {
  Block(io.financechain.v1.Block proto) {
    super(proto);
  }

  /** Returns the value of a message, as for a test. */
  public static Block of(io.financechain.v1.Block proto) {
    return new Block(proto);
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
    return new Transaction(proto.getTransaction()).counterparties(proto.getAccountId());
  }

  /** Returns its transaction, which genesis lacks. */
  public Optional<Transaction> transaction() {
    return proto.hasTransaction()
        ? Optional.of(new Transaction(proto.getTransaction()))
        : Optional.empty();
  }
}
