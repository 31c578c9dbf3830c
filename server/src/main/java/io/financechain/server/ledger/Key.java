package io.financechain.server.ledger;

import io.financechain.v1.Transaction;
import java.util.Comparator;
import org.jspecify.annotations.Nullable;

/** An idempotency key within its namespace. */
public record Key(String namespace, String text) implements Comparable<Key> {
  private static final Comparator<Key> ORDER =
      Comparator.comparing(Key::text).thenComparing(Key::namespace);

  /** Returns the key of a proposal or transaction, or null if it has none. */
  public static @Nullable Key of(Transaction transaction) {
    return transaction.getIdempotencyKey().isEmpty()
        ? null
        : new Key(transaction.getKeyNamespace(), transaction.getIdempotencyKey());
  }

  /** Callers choose keys, and a hash map stays fast on colliding ones only if it can order them. */
  @Override
  public int compareTo(Key other) {
    return ORDER.compare(this, other);
  }
}
