package io.financechain.server.store.index;

import io.financechain.server.ledger.Pairs;
import io.financechain.server.ledger.chain.Head;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/**
 * The accounts that a writer has at hand, within a bound on memory. One thread uses it.
 *
 * <p>Its user counts its uses, as turns or commits, and says up to which all is in the store. Only
 * an account that was last used by then can go, so its head can be read from the store again.
 *
 * <p>It is a hash table of its own, since a million accounts must fit a third of the usual heap.
 */
public final class AccountCache<A extends AccountCache.Entry> {
  /** An entry, its head, its id but for the characters, and its place in the table. */
  public static final int ENTRY_BYTES = 224;

  private static final int SETTINGS_BYTES = 160;
  private static final int PAIR_BYTES = 100;

  /** Callers choose account ids, and must not be able to make them collide. */
  private final long seed = ThreadLocalRandom.current().nextLong();

  private @Nullable Entry[] table = new Entry[16];
  private int size;
  private long bytes;

  /** The next chain to evict from. */
  private int hand;

  /** What has been used since the hand began its round gets another. */
  private long usedBeforeRound;

  private int[] hashesAhead = {};

  /** One account. */
  public static class Entry {
    public final String id;

    /** Null until the account is opened. */
    public @Nullable Head head;

    public long lastUse;

    private @Nullable Entry next;
    private int hash;
    private int weight;

    public Entry(String id, @Nullable Head head) {
      this.id = id;
      this.head = head;
    }
  }

  @SuppressWarnings("unchecked") // Only an A is ever added.
  public @Nullable A find(String id) {
    int hash = hash(id);
    Entry entry = table[hash & (table.length - 1)];
    while (entry != null && (entry.hash != hash || !entry.id.equals(id))) {
      entry = entry.next;
    }
    return (A) entry;
  }

  /**
   * Finds most of some accounts, and leaves null for the rest. It goes a step at a time for all of
   * them, so that their misses in the processor's cache overlap.
   */
  void findAll(String[] ids, int count, @Nullable Entry[] found) {
    if (hashesAhead.length < count) {
      hashesAhead = new int[count];
    }
    for (int i = 0; i < count; i++) {
      hashesAhead[i] = hash(ids[i]);
    }
    for (int i = 0; i < count; i++) {
      found[i] = table[hashesAhead[i] & (table.length - 1)];
    }
    // The first three of a chain are nearly always enough.
    for (int link = 0; link < 2; link++) {
      for (int i = 0; i < count; i++) {
        Entry entry = found[i];
        if (entry != null && entry.hash != hashesAhead[i]) {
          found[i] = entry.next;
        }
      }
    }
    for (int i = 0; i < count; i++) {
      Entry entry = found[i];
      Head head = entry == null ? null : entry.head;
      if (entry != null && head != null) {
        // A turn may be changing the head, and its values do not matter.
        Prefetch.keep(entry.id.length() + head.footprint());
      }
    }
    for (int i = 0; i < count; i++) {
      Entry entry = found[i];
      if (entry != null && !entry.id.equals(ids[i])) {
        found[i] = null;
      }
    }
  }

  /** Adds an account that it lacks. */
  public void add(A account) {
    if (size >= table.length / 2) {
      grow();
    }
    Entry entry = account;
    entry.hash = hash(entry.id);
    link(entry);
    size++;
    entry.weight = ENTRY_BYTES + entry.id.length();
    bytes += entry.weight;
    if (entry.head != null && !entry.head.settings().isDefault()) {
      allowForSettings(account, entry.head.settings().metadata());
    }
  }

  /** Counts on an account to get settings of its own, with this metadata if that is not null. */
  public void allowForSettings(A account, @Nullable Pairs metadata) {
    Entry entry = account;
    long weight = (long) ENTRY_BYTES + entry.id.length() + SETTINGS_BYTES;
    if (metadata != null) {
      weight += (long) PAIR_BYTES * metadata.size() + 2 * metadata.characters();
    }
    if (weight > entry.weight) {
      bytes += weight - entry.weight;
      entry.weight = (int) weight;
    }
  }

  public void clear() {
    table = new Entry[1];
    size = 0;
    bytes = 0;
    hand = 0;
  }

  public int size() {
    return size;
  }

  /** Drops accounts that were not used lately, until it is within a bound or none may go. */
  public void trimTo(long maxBytes, long storedUse) {
    // One round may only take away the second chances.
    for (long steps = 2L * table.length + 1; bytes > maxBytes && steps > 0; steps--) {
      evict(hand, Math.min(storedUse, usedBeforeRound));
      hand = (hand + 1) & (table.length - 1);
      if (hand == 0) {
        if (usedBeforeRound == storedUse) {
          return;
        }
        usedBeforeRound = storedUse;
      }
    }
  }

  private void evict(int chain, long lastUse) {
    Entry rest = table[chain];
    Entry before = null;
    for (; rest != null; rest = rest.next) {
      if (rest.lastUse > lastUse) {
        before = rest;
        continue;
      }
      if (before == null) {
        table[chain] = rest.next;
      } else {
        before.next = rest.next;
      }
      size--;
      bytes -= rest.weight;
    }
  }

  private void grow() {
    @Nullable Entry[] smaller = table;
    table = new Entry[2 * smaller.length];
    for (Entry first : smaller) {
      Entry entry = first;
      while (entry != null) {
        Entry next = entry.next;
        link(entry);
        entry = next;
      }
    }
  }

  private void link(Entry entry) {
    int chain = entry.hash & (table.length - 1);
    entry.next = table[chain];
    table[chain] = entry;
  }

  private int hash(String id) {
    long hash = seed;
    for (int i = 0; i < id.length(); i++) {
      hash = Hashes.mix(hash, id.charAt(i));
    }
    return (int) hash;
  }
}
