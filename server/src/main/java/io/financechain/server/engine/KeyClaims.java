package io.financechain.server.engine;

import org.jspecify.annotations.Nullable;

/**
 * The fingerprints of the keys in flight, each with the segment that has it. Every transfer adds
 * and removes one, so this is a table of plain numbers, which makes no garbage.
 */
final class KeyClaims {
  private long[] fingerprints = new long[16];

  /** Null where a slot is free. */
  private @Nullable Segment[] holders = new Segment[16];

  private int size;

  @Nullable Segment holder(long fingerprint) {
    return holders[slot(fingerprint)];
  }

  /** Adds one that it lacks. */
  void add(long fingerprint, Segment holder) {
    if (size >= holders.length / 2) {
      grow();
    }
    int slot = slot(fingerprint);
    fingerprints[slot] = fingerprint;
    holders[slot] = holder;
    size++;
  }

  /** Removes one that it has. Those that were pushed past it move back, so no search ends early. */
  void remove(long fingerprint) {
    int mask = holders.length - 1;
    int gap = slot(fingerprint);
    for (int next = (gap + 1) & mask; holders[next] != null; next = (next + 1) & mask) {
      if (((next - home(fingerprints[next])) & mask) >= ((next - gap) & mask)) {
        fingerprints[gap] = fingerprints[next];
        holders[gap] = holders[next];
        gap = next;
      }
    }
    holders[gap] = null;
    size--;
  }

  /** Returns the slot that has a fingerprint, or else the one that would get it. */
  private int slot(long fingerprint) {
    int slot = home(fingerprint);
    while (holders[slot] != null && fingerprints[slot] != fingerprint) {
      slot = (slot + 1) & (holders.length - 1);
    }
    return slot;
  }

  private int home(long fingerprint) {
    return (int) (fingerprint >>> (Long.numberOfLeadingZeros(holders.length) + 1));
  }

  private void grow() {
    long[] oldFingerprints = fingerprints;
    @Nullable Segment[] oldHolders = holders;
    fingerprints = new long[2 * oldHolders.length];
    holders = new Segment[2 * oldHolders.length];
    size = 0;
    for (int i = 0; i < oldHolders.length; i++) {
      Segment holder = oldHolders[i];
      if (holder != null) {
        add(oldFingerprints[i], holder);
      }
    }
  }
}
