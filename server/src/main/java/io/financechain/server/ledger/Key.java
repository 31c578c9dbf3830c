package io.financechain.server.ledger;

import io.financechain.v1.Transaction;
import org.jspecify.annotations.Nullable;

/** An idempotency key within its namespace. */
public record Key(String namespace, String text) {
  /** Returns the key of a proposal or transaction, or null if it has none. */
  public static @Nullable Key of(Transaction transaction) {
    return transaction.getIdempotencyKey().isEmpty()
        ? null
        : new Key(transaction.getKeyNamespace(), transaction.getIdempotencyKey());
  }
}
