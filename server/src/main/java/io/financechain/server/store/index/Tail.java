package io.financechain.server.store.index;

import static com.google.common.base.Preconditions.checkArgument;

import io.financechain.server.store.database.SortedRun;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.Map;
import java.util.NavigableSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * The changes to derived rows that are not on disk yet, in a few large arrays that cost the
 * collector nothing.
 *
 * <ul>
 *   <li>One thread adds, and any thread reads without a lock.
 *   <li>Changes are only appended, each with the address of the one before it under its key. So a
 *       reader that ignores all from some address on sees the rows as they were then.
 *   <li>A hash table leads to each key's latest change. Keys are sorted only if a reader scans
 *       them.
 * </ul>
 */
final class Tail {
  /** No change has this address. */
  static final int NONE = 0;

  private static final int CHUNK_BITS = 16;
  private static final int CHUNK_BYTES = 1 << CHUNK_BITS;

  /** Before each change stands the address of the one that it follows. */
  private static final int LINK_BYTES = Integer.BYTES;

  /** Stands in the place of a change's kind where a chunk ends. */
  private static final byte END_OF_CHUNK = 0;

  private static final VarHandle SLOTS = MethodHandles.arrayElementVarHandle(long[].class);
  private static final VarHandle LINKS =
      MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.nativeOrder());

  /** The views that read it. It may be cleared only when there are none. */
  final AtomicInteger readers = new AtomicInteger();

  /** Callers choose account ids, and must not be able to make them collide. */
  private final long seed = ThreadLocalRandom.current().nextLong();

  private final Map<Table, SortedKeys> sorted = new ConcurrentHashMap<>();
  private volatile byte[][] chunks = {};

  /** Each is a key's hash over the address of its latest change; or 0. */
  private volatile long[] slots = new long[64];

  private final int[] hashesAhead = new int[64];
  private int keys;

  /** The address that the next change gets if its chunk has room. */
  private int end = LINK_BYTES;

  /** The keys of one table that may be new, as far as the changes have been looked through. */
  private static final class SortedKeys {
    final NavigableSet<byte[]> keys = new ConcurrentSkipListSet<>(Arrays::compareUnsigned);
    int reach = LINK_BYTES;
  }

  /** Returns an address that is past all changes so far, and before all that follow. */
  int end() {
    return end;
  }

  int keyCount() {
    return keys;
  }

  void addAll(RowChanges changes) {
    byte[] bytes = changes.out.array();
    int change = 0;
    while (change < changes.out.size()) {
      int count = prefetch(bytes, change, changes.out.size());
      for (int i = 0; i < count; i++) {
        int length = RowChanges.length(bytes, change);
        add(bytes, change, length, hashesAhead[i]);
        change += length;
      }
    }
  }

  /** Makes it empty, and keeps its memory. */
  void clear() {
    Arrays.fill(slots, 0);
    sorted.clear();
    keys = 0;
    end = LINK_BYTES;
  }

  /** Returns the address of a key's latest change before another address, or {@link #NONE}. */
  int find(byte[] key, int before) {
    long[] table = slots;
    int hash = hash(key, 0, key.length);
    int address = (int) probe(table, hash, key, 0, key.length);
    while (address >= before) {
      address = older(address);
    }
    return address;
  }

  /**
   * Returns the addresses of the latest changes, one for each key. Nothing may be added meanwhile.
   */
  long[] latestChanges() {
    long[] addresses = new long[keys];
    int count = 0;
    for (long slot : slots) {
      if (slot != 0) {
        addresses[count++] = (int) slot;
      }
    }
    return addresses;
  }

  /** Returns at least those keys of a table that a change before an address may have made. */
  NavigableSet<byte[]> newKeys(Table table, int before) {
    SortedKeys known = sorted.computeIfAbsent(table, unused -> new SortedKeys());
    synchronized (known) {
      while (known.reach < before) {
        int address = known.reach;
        byte kind = kind(address);
        if (kind == END_OF_CHUNK) {
          known.reach = startOfNextChunk(address);
          continue;
        }
        if (keyByte(address, 0) == table.prefix
            && (kind == RowChanges.PUT || (kind == RowChanges.APPEND && older(address) == NONE))) {
          known.keys.add(key(address));
        }
        known.reach += RowChanges.length(chunk(address), offset(address)) + LINK_BYTES;
      }
    }
    return known.keys;
  }

  byte kind(int address) {
    return chunk(address)[offset(address)];
  }

  int keyLength(int address) {
    return RowChanges.keyLength(chunk(address), offset(address));
  }

  byte keyByte(int address, int index) {
    return chunk(address)[offset(address) + RowChanges.HEAD_BYTES + index];
  }

  private byte[] key(int address) {
    int from = offset(address) + RowChanges.HEAD_BYTES;
    return Arrays.copyOfRange(chunk(address), from, from + keyLength(address));
  }

  /** Returns a change's value; for one that appends, with all that this tail appended before. */
  byte[] value(int address) {
    boolean appends = kind(address) == RowChanges.APPEND;
    int length = 0;
    for (int part = address; part != NONE; part = appends ? older(part) : NONE) {
      length += RowChanges.valueLength(chunk(part), offset(part));
    }
    byte[] value = new byte[length];
    for (int part = address; part != NONE; part = appends ? older(part) : NONE) {
      int bytes = RowChanges.valueLength(chunk(part), offset(part));
      length -= bytes;
      System.arraycopy(
          chunk(part),
          offset(part) + RowChanges.HEAD_BYTES + keyLength(part),
          value,
          length,
          bytes);
    }
    return value;
  }

  /** Gives a run what a change, with those before it, makes of its row. */
  void writeTo(SortedRun run, int address) {
    switch (kind(address)) {
      case RowChanges.DELETE -> run.delete(key(address));
      case RowChanges.APPEND -> run.append(key(address), value(address));
      default ->
          run.put(
              chunk(address),
              offset(address) + RowChanges.HEAD_BYTES,
              keyLength(address),
              RowChanges.valueLength(chunk(address), offset(address)));
    }
  }

  /** Reads all that the values of some changes take, side by side. It uses up the addresses. */
  void prefetchValues(int[] addresses, int count) {
    for (int left = count; left > 0; ) {
      int longer = 0;
      for (int i = 0; i < left; i++) {
        int address = addresses[i];
        byte[] chunk = chunk(address);
        Prefetch.keep(chunk[offset(address) + RowChanges.length(chunk, offset(address)) - 1]);
        if (kind(address) == RowChanges.APPEND && older(address) != NONE) {
          addresses[longer++] = older(address);
        }
      }
      left = longer;
    }
  }

  /**
   * Hashes the next few changes, and returns how many. It reads their slots and the changes that
   * they follow, so that those misses in the processor's cache overlap.
   */
  private int prefetch(byte[] bytes, int from, int to) {
    int count = 0;
    for (int change = from; change < to && count < hashesAhead.length; count++) {
      int key = change + RowChanges.HEAD_BYTES;
      hashesAhead[count] = hash(bytes, key, key + RowChanges.keyLength(bytes, change));
      change += RowChanges.length(bytes, change);
    }
    long[] table = slots;
    for (int i = 0; i < count; i++) {
      Prefetch.keep(table[hashesAhead[i] & (table.length - 1)]);
    }
    for (int i = 0; i < count; i++) {
      long slot = table[hashesAhead[i] & (table.length - 1)];
      if ((int) (slot >>> Integer.SIZE) == hashesAhead[i] && slot != 0) {
        Prefetch.keep(chunk((int) slot)[offset((int) slot) + RowChanges.HEAD_BYTES]);
      }
    }
    return count;
  }

  private void add(byte[] bytes, int change, int length, int hash) {
    if (keys >= slots.length / 3) {
      growTable();
    }
    long[] table = slots;
    int key = change + RowChanges.HEAD_BYTES;
    int keyLength = RowChanges.keyLength(bytes, change);
    long found = probe(table, hash, bytes, key, key + keyLength);
    int address = allocate(length);
    byte[] chunk = chunk(address);
    LINKS.set(chunk, offset(address) - LINK_BYTES, (int) found);
    System.arraycopy(bytes, change, chunk, offset(address), length);
    keys += (int) found == NONE ? 1 : 0;
    // Only this store makes the change reachable, so a reader that finds it sees all of it.
    SLOTS.setRelease(table, (int) (found >>> Integer.SIZE), (long) hash << Integer.SIZE | address);
  }

  /** Returns the index of the slot that a key has or would get, over the address in that slot. */
  private long probe(long[] table, int hash, byte[] key, int from, int to) {
    int mask = table.length - 1;
    for (int index = hash & mask; ; index = (index + 1) & mask) {
      long slot = (long) SLOTS.getAcquire(table, index);
      if (slot == 0
          || ((int) (slot >>> Integer.SIZE) == hash && hasKey((int) slot, key, from, to))) {
        return (long) index << Integer.SIZE | (int) slot;
      }
    }
  }

  private boolean hasKey(int address, byte[] key, int from, int to) {
    int start = offset(address) + RowChanges.HEAD_BYTES;
    return Arrays.equals(chunk(address), start, start + keyLength(address), key, from, to);
  }

  private void growTable() {
    long[] larger = new long[2 * slots.length];
    int mask = larger.length - 1;
    for (long slot : slots) {
      if (slot != 0) {
        int index = (int) (slot >>> Integer.SIZE) & mask;
        while (larger[index] != 0) {
          index = (index + 1) & mask;
        }
        larger[index] = slot;
      }
    }
    slots = larger;
  }

  /** Returns the address of a new change. None spans two chunks, or leaves no room to end one. */
  private int allocate(int length) {
    checkArgument(length + 2 * LINK_BYTES < CHUNK_BYTES, "a row of %s bytes is too long", length);
    if (offset(end) + length + LINK_BYTES >= CHUNK_BYTES) {
      chunk(end)[offset(end)] = END_OF_CHUNK;
      end = startOfNextChunk(end);
    }
    if (end >>> CHUNK_BITS == chunks.length) {
      byte[][] more = Arrays.copyOf(chunks, chunks.length + 1);
      more[chunks.length] = new byte[CHUNK_BYTES];
      chunks = more;
    }
    int address = end;
    end = Math.addExact(end, length + LINK_BYTES);
    return address;
  }

  private int older(int address) {
    return (int) LINKS.get(chunk(address), offset(address) - LINK_BYTES);
  }

  private byte[] chunk(int address) {
    return chunks[address >>> CHUNK_BITS];
  }

  private static int offset(int address) {
    return address & (CHUNK_BYTES - 1);
  }

  private static int startOfNextChunk(int address) {
    return Math.addExact(address - offset(address), CHUNK_BYTES + LINK_BYTES);
  }

  private int hash(byte[] bytes, int from, int to) {
    long hash = seed;
    for (int i = from; i < to; i++) {
      hash = Hashes.mix(hash, bytes[i]);
    }
    return (int) hash;
  }
}
