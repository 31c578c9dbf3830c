package io.financechain.server.store.index;

import java.util.Arrays;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Takes the ids of the accounts that the next few writes name, and finds them together. Each is a
 * few misses in the processor's cache, which then overlap.
 */
public final class AccountsAhead<A extends AccountCache.Entry> implements Consumer<String> {
  /** How many writes are worth taking at a time. */
  public static final int WRITES = 32;

  private final AccountCache<A> cache;
  private final String[] ids = new String[2 * WRITES];
  private final AccountCache.@Nullable Entry[] found = new AccountCache.Entry[2 * WRITES];
  private int count;
  private int taken;

  public AccountsAhead(AccountCache<A> cache) {
    this.cache = cache;
  }

  @Override
  public void accept(String id) {
    if (count < ids.length) {
      ids[count++] = id;
    }
  }

  public void findAll() {
    cache.findAll(ids, count, found);
  }

  /** As {@link AccountCache#find}, and quicker for the very ids that it took, in their order. */
  @SuppressWarnings({"ReferenceEquality", "unchecked"}) // The cache has only entries of type A.
  public @Nullable A find(String id) {
    if (taken < count && ids[taken] == id && found[taken++] != null) {
      return (A) found[taken - 1];
    }
    return cache.find(id);
  }

  /** Must be called before it takes more, and before the cache is trimmed. */
  public void forget() {
    Arrays.fill(found, 0, count, null);
    count = 0;
    taken = 0;
  }
}
