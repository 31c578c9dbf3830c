package io.financechain.server.engine;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.financechain.server.store.PackedHead;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The heads of idle accounts, in a few large arrays: a million of them cost the collector nothing.
 * One thread uses it.
 *
 * <p>Heads are appended to a ring, which overwrites the oldest once it is full, and are changed in
 * place while they fit. An index of small buckets leads to them. Ids that collide only push each
 * other out, so callers cannot make a lookup slow.
 */
@SuppressWarnings("ByteBufferBackingArray") // Each chunk is over a whole array.
final class HeadCache {
  private static final int BUCKET_SLOTS = 8;
  private static final int BUDGET_BYTES_PER_SLOT = 48;
  private static final int MAX_CHUNK_BYTES = 1 << 20;
  private static final int ALIGNMENT = 8;

  // A record is its size, the lengths of its id and its row, and then those two.
  private static final int ID_LENGTH = 2;
  private static final int ROW_LENGTH = 4;
  private static final int ID = 6;

  /** A slot is a record's position over these bits of its id's hash; or 0. */
  private static final int TAG_BITS = 10;

  private static final long TAG_MASK = (1 << TAG_BITS) - 1;

  private final int maxSlots;
  private final int chunkBytes;

  /** Each is made when the ring first reaches it. */
  private final @Nullable ByteBuffer[] chunks;

  /** It grows with its use: a small index stays in the processor's cache. */
  private long[] slots = new long[BUCKET_SLOTS];

  private int slotsInUse;

  /** Positions only grow; the ring holds those of its last turn. */
  private long end;

  HeadCache(long budgetBytes) {
    this.maxSlots =
        (int)
            Long.highestOneBit(
                Math.min(Math.max(BUCKET_SLOTS, budgetBytes / BUDGET_BYTES_PER_SLOT), 1 << 30));
    long ringBytes = Math.max(ALIGNMENT, budgetBytes - (long) maxSlots * Long.BYTES);
    this.chunkBytes = (int) Math.min(Long.highestOneBit(ringBytes), MAX_CHUNK_BYTES);
    this.chunks = new ByteBuffer[(int) (ringBytes / chunkBytes)];
    this.end = chunkBytes;
  }

  /** Returns what was last put under the id, or null if that is gone. */
  @Nullable PackedHead get(String id) {
    byte[] key = id.getBytes(UTF_8);
    int slot = find(hash(key, 0, key.length), key);
    if (slot < 0) {
      return null;
    }
    ByteBuffer chunk = chunk(position(slot));
    int record = offset(position(slot));
    int row = record + ID + chunk.getChar(record + ID_LENGTH);
    return PackedHead.ofRow(
        id, Arrays.copyOfRange(chunk.array(), row, row + chunk.getChar(record + ROW_LENGTH)));
  }

  void put(String id, PackedHead head) {
    if (slotsInUse > slots.length / 4 && slots.length < maxSlots) {
      growIndex();
    }
    byte[] key = id.getBytes(UTF_8);
    long hash = hash(key, 0, key.length);
    byte[] row = head.row();
    int size = ID + key.length + row.length;
    int slot = find(hash, key);
    if (slot < 0 || chunk(position(slot)).getChar(offset(position(slot))) < size) {
      slot = slot < 0 ? oldestSlot(hash) : slot;
      slotsInUse += slots[slot] == 0 ? 1 : 0;
      slots[slot] = 0;
      // Numbers grow, and a little room to spare saves most moves.
      int room = (size + 2 * ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
      if (room > Math.min(chunkBytes, Character.MAX_VALUE)) {
        return;
      }
      slots[slot] = (append(room) << TAG_BITS) | (hash & TAG_MASK);
    }
    int record = offset(position(slot));
    chunk(position(slot))
        .putChar(record + ID_LENGTH, (char) key.length)
        .putChar(record + ROW_LENGTH, (char) row.length)
        .put(record + ID, key)
        .put(record + ID + key.length, row);
  }

  /** Returns the slot of an id, or -1. */
  private int find(long hash, byte[] key) {
    int first = firstSlot(hash);

    for (int slot = first; slot < first + BUCKET_SLOTS; slot++) {
      if (((slots[slot] ^ hash) & TAG_MASK) == 0 && isInRing(position(slot))) {
        ByteBuffer chunk = chunk(position(slot));
        int record = offset(position(slot));
        int keyEnd = record + ID + chunk.getChar(record + ID_LENGTH);
        if (Arrays.equals(chunk.array(), record + ID, keyEnd, key, 0, key.length)) {
          return slot;
        }
      }
    }
    return -1;
  }

  private void growIndex() {
    long[] before = slots;
    slots = new long[2 * before.length];
    slotsInUse = 0;
    for (long slot : before) {
      long position = slot >>> TAG_BITS;
      if (isInRing(position)) {
        ByteBuffer chunk = chunk(position);
        int id = offset(position) + ID;
        slots[
                oldestSlot(
                    hash(chunk.array(), id, id + chunk.getChar(offset(position) + ID_LENGTH)))] =
            slot;
        slotsInUse++;
      }
    }
  }

  private boolean isInRing(long position) {
    return position >= Math.max(chunkBytes, end - (long) chunks.length * chunkBytes);
  }

  private int oldestSlot(long hash) {
    int first = firstSlot(hash);
    int oldest = first;
    for (int slot = first + 1; slot < first + BUCKET_SLOTS; slot++) {
      oldest = position(slot) < position(oldest) ? slot : oldest;
    }
    return oldest;
  }

  /** Returns the position of a new record. None spans two chunks. */
  private long append(int size) {
    if (offset(end) + size > chunkBytes) {
      end += chunkBytes - offset(end);
    }
    long position = end;
    end += size;
    if (chunks[chunkIndex(position)] == null) {
      chunks[chunkIndex(position)] = ByteBuffer.allocate(chunkBytes);
    }
    chunk(position).putChar(offset(position), (char) size);
    return position;
  }

  private long position(int slot) {
    return slots[slot] >>> TAG_BITS;
  }

  private ByteBuffer chunk(long position) {
    return requireNonNull(chunks[chunkIndex(position)]);
  }

  private int chunkIndex(long position) {
    return (int) ((position >>> Integer.numberOfTrailingZeros(chunkBytes)) % chunks.length);
  }

  private int offset(long position) {
    return (int) position & (chunkBytes - 1);
  }

  private int firstSlot(long hash) {
    return (int) (((hash >>> Integer.SIZE) * (slots.length / BUCKET_SLOTS)) >>> Integer.SIZE)
        * BUCKET_SLOTS;
  }

  private static long hash(byte[] bytes, int from, int to) {
    long hash = 0;
    for (int i = from; i < to; i++) {
      hash = (hash + bytes[i]) * 0x9e3779b97f4a7c15L;
      hash ^= hash >>> Integer.SIZE;
    }
    return hash;
  }
}
