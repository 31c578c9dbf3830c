package io.financechain.client;

import com.google.protobuf.ByteString;
import io.financechain.format.Effect;
import io.financechain.format.Proposals;
import io.financechain.v1.AccountHead;
import io.financechain.v1.Ledger;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The answer to a write, whose transaction is on disk. */
public final class Receipt extends ProtoValue<io.financechain.v1.Receipt> {
  /** Gives the signed bytes of the write that was sent; null if that is not known. */
  final @Nullable Function<Ledger, ByteString> request;

  private final String idempotencyKey;

  Receipt(
      io.financechain.v1.Receipt proto,
      String idempotencyKey,
      @Nullable Function<Ledger, ByteString> request) {
    super(proto);
    this.idempotencyKey = idempotencyKey;
    this.request = request;
  }

  /** Returns a receipt that was kept as its {@link #proto} and its key, to verify it later. */
  public static Receipt of(io.financechain.v1.Receipt proto, String idempotencyKey) {
    return new Receipt(proto, idempotencyKey, null);
  }

  /** Returns the id of the ledger that holds the transaction. */
  public String ledgerId() {
    return proto.getLedgerId();
  }

  /**
   * Returns the transaction's place in the journal. For a new hold, that is the hold's id. A
   * preview has 0.
   */
  public long sequence() {
    return proto.getSequence();
  }

  /** Returns the transaction's time. */
  public Instant time() {
    return Values.instant(proto.getTime());
  }

  /**
   * Returns whether an earlier attempt under the same key made the transaction, perhaps a retry's.
   */
  public boolean replayed() {
    return proto.getReplayed();
  }

  /** Returns the key under which the write was sent. */
  public String idempotencyKey() {
    return idempotencyKey;
  }

  /**
   * Returns what moved if the ledger chose the amounts, as for a sweep or a fallback; otherwise
   * nothing.
   */
  public List<Leg> legs() {
    return proto.getLegsList().stream().map(Leg::new).toList();
  }

  /** Returns the new balance of each account that the transaction touched and the token covers. */
  public Map<String, BigDecimal> balances() {
    Map<String, BigDecimal> balances = new LinkedHashMap<>();
    for (AccountHead account : proto.getAccountsList()) {
      if (!account.getBalance().isEmpty()) {
        balances.put(account.getAccountId(), Effect.amount(account.getBalance()));
      }
    }
    return Collections.unmodifiableMap(balances);
  }

  /**
   * Returns an account's new balance.
   *
   * @throws NoSuchElementException if it is not among the {@link #balances}
   */
  public BigDecimal balance(String accountId) {
    BigDecimal balance = balances().get(Proposals.accountId(accountId));
    if (balance == null) {
      throw new NoSuchElementException("the receipt has no balance of the account " + accountId);
    }
    return balance;
  }
}
