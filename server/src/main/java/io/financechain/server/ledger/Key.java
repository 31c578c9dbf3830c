package io.financechain.server.ledger;

import java.util.Comparator;

/** An idempotency key within its namespace. */
public record Key(String namespace, String text) implements Comparable<Key> {
  private static final Comparator<Key> ORDER =
      Comparator.comparing(Key::text).thenComparing(Key::namespace);

  /** Callers choose keys, and a hash map stays fast on colliding ones only if it can order them. */
  @Override
  public int compareTo(Key other) {
    return ORDER.compare(this, other);
  }
}
