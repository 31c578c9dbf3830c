package io.financechain.server.ledger.chain;

import static java.util.Objects.requireNonNull;

import io.financechain.server.ledger.Amount;
import java.math.BigInteger;
import org.jspecify.annotations.Nullable;

/**
 * What a transaction has just done to one account. It is reused for the next transaction, and reads
 * the head as that is now.
 */
public final class Block {
  /** What its hash is over. Its texts are copied from there, and so are encoded once. */
  final CanonicalFields hashed = new CanonicalFields();

  private @Nullable Head head;
  private long previousSequence;
  private long highBefore;
  private long lowBefore;

  // Where those texts start.
  int id;
  int balance;
  int held;

  public Head head() {
    return requireNonNull(head);
  }

  /** Returns whether the transaction opened the account. */
  public boolean isFirst() {
    return previousSequence == 0;
  }

  /** Returns the account's transaction before, or 0. */
  public long previousSequence() {
    return previousSequence;
  }

  public void putId(Buffer out) {
    hashed.copyValue(id, out);
  }

  public void putBalance(Buffer out) {
    hashed.copyValue(balance, out);
  }

  public void putHeld(Buffer out) {
    hashed.copyValue(held, out);
  }

  /** Returns by how many minor units it changed the balance, which may not fit an amount. */
  public BigInteger gain() {
    return head().balance().units().subtract(balanceBefore().units());
  }

  Amount balanceBefore() {
    return new Amount(highBefore, lowBefore);
  }

  /** Notes an account as it is before the transaction. */
  void begin(Head account) {
    head = account;
    previousSequence = account.sequence();
    highBefore = account.balance().high();
    lowBefore = account.balance().low();
  }
}
