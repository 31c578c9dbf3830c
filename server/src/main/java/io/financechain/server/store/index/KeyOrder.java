package io.financechain.server.store.index;

import static com.google.common.base.Preconditions.checkState;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import java.util.Arrays;
import java.util.function.IntConsumer;

/**
 * Sorts a tail's changes by their keys, a few bytes at a time and as plain numbers. Comparing whole
 * keys would miss the processor's cache at each step.
 */
final class KeyOrder {
  private static final int STEP_BYTES = 4;
  private static final int LENGTH_BITS = 3;

  /** A tail is far smaller than this allows. */
  private static final int ADDRESS_BITS = 28;

  private static final int AHEAD = 32;

  private final Tail tail;

  /** Each is some bytes of a key and how many are left from there, over its change's address. */
  private final long[] order;

  private final int[] ahead = new int[AHEAD];

  private KeyOrder(Tail tail) {
    checkState(tail.end() < 1 << ADDRESS_BITS, "a tail of %s bytes is too long", tail.end());
    this.tail = tail;
    this.order = tail.latestChanges();
  }

  /** Visits the address of each key's latest change, in the order of the keys. */
  static void forEachChange(Tail tail, IntConsumer visitor) {
    KeyOrder keys = new KeyOrder(tail);
    keys.sort(0, keys.order.length, 0);
    for (int i = 0; i < keys.order.length; i++) {
      if (i % AHEAD == 0) {
        tail.prefetchValues(keys.ahead, keys.prefetch(i, keys.order.length));
      }
      visitor.accept(address(keys.order[i]));
    }
  }

  /** Sorts a range whose keys have their first bytes in common. */
  private void sort(int from, int to, int common) {
    for (int i = from; i < to; i++) {
      if ((i - from) % AHEAD == 0) {
        prefetch(i, to);
      }
      int address = address(order[i]);
      order[i] = rank(address, common) << ADDRESS_BITS | address;
    }
    Arrays.sort(order, from, to);
    int start = from;
    for (int i = from + 1; i <= to; i++) {
      if (i == to || order[i] >>> ADDRESS_BITS != order[start] >>> ADDRESS_BITS) {
        // Keys are distinct, so those of one rank all go on past this step.
        if (i - start > 1) {
          sort(start, i, common + STEP_BYTES);
        }
        start = i;
      }
    }
  }

  /** Touches the next few changes, and returns how many. */
  @CanIgnoreReturnValue
  private int prefetch(int from, int to) {
    int count = Math.min(AHEAD, to - from);
    for (int i = 0; i < count; i++) {
      ahead[i] = address(order[from + i]);
      Prefetch.keep(tail.keyByte(ahead[i], 0));
    }
    return count;
  }

  private long rank(int address, int common) {
    int left = tail.keyLength(address) - common;
    long rank = 0;
    for (int i = 0; i < STEP_BYTES; i++) {
      rank = rank << Byte.SIZE | (i < left ? tail.keyByte(address, common + i) & 0xff : 0);
    }
    return rank << LENGTH_BITS | Math.min(left, STEP_BYTES + 1);
  }

  private static int address(long entry) {
    return (int) entry & ((1 << ADDRESS_BITS) - 1);
  }
}
