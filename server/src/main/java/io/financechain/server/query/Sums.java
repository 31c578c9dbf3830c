package io.financechain.server.query;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.Objects.requireNonNullElse;

import com.google.common.primitives.Ints;
import io.financechain.server.ledger.chain.Buffer;
import io.financechain.server.store.index.Hashes;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.math.BigDecimal;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Three sums under each of many names. A million take about 50 MB, as a row is no object: it lies
 * in a chunk of bytes, and is known by its address there. It is for one thread.
 */
final class Sums {
  static final int OPENING = 0;
  static final int DEBITS = 1;
  static final int CREDITS = 2;

  private static final int CHUNK_BITS = 16;
  private static final int CHUNK_BYTES = 1 << CHUNK_BITS;

  // A row is its sums in minor units, its scale, the length of its name, and that name.
  private static final int SCALE = 3 * Long.BYTES;
  private static final int LENGTH = SCALE + 1;
  private static final int NAME = LENGTH + 1;

  private static final int DIGITS_IN_A_LONG = 18;
  private static final int EXCESS_BYTES = 160;
  private static final int MOST_WAITING = 64;
  private static final VarHandle LONGS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.nativeOrder());

  /** Callers choose account ids, and must not be able to make them collide. */
  private final long seed = ThreadLocalRandom.current().nextLong();

  private byte[][] chunks = {};

  /** What a sum has besides, once it no longer fits a long. It is under that sum's address. */
  private final Map<Integer, BigDecimal> excess = new HashMap<>();

  /** Each is the address of a row, or 0. */
  private int[] slots = new int[16];

  private int size;
  private int end = 1;

  private final Addition[] waiting =
      Stream.generate(Addition::new).limit(MOST_WAITING).toArray(Addition[]::new);
  private int waitingCount;

  @SuppressWarnings("UnusedVariable") // It keeps the compiler from dropping the reads.
  private int footprint;

  private static final class Addition {
    final Buffer name = new Buffer(32);
    int hash;
    int column;
    int scale;
    long units;

    /** In the place of the units, for an amount that may not fit them. */
    @Nullable BigDecimal large;
  }

  int size() {
    return size;
  }

  long bytes() {
    return end + (long) Integer.BYTES * slots.length + (long) EXCESS_BYTES * excess.size();
  }

  /** Adds or subtracts an amount, as the journal prints it, under a name of up to 255 bytes. */
  void add(Buffer name, int column, boolean subtracts, byte[] text, int from, int to) {
    Addition next = waiting[waitingCount++];
    next.name.clear();
    next.name.put(name.array(), 0, name.size());
    next.hash = hash(name.array(), 0, name.size());
    next.column = column;
    long units = 0;
    int scale = 0;
    for (int i = from; i < to; i++) {
      scale = text[i] == '.' ? to - i - 1 : scale;
      units = text[i] == '.' ? units : 10 * units + (text[i] - '0');
    }
    next.units = subtracts ? -units : units;
    next.scale = scale;
    next.large =
        to - from <= DIGITS_IN_A_LONG
            ? null
            : new BigDecimal((subtracts ? "-" : "") + new String(text, from, to - from, US_ASCII));
    if (waitingCount == waiting.length) {
      settle();
    }
  }

  /**
   * Makes the additions that wait. Their slots and rows lie far apart, and nearly all of the time
   * goes to waiting for memory. So it first reads them all in short loops, whose waits overlap.
   */
  private void settle() {
    int mask = slots.length - 1;
    int touched = 0;
    for (int i = 0; i < waitingCount; i++) {
      touched += slots[waiting[i].hash & mask];
    }
    for (int i = 0; i < waitingCount; i++) {
      for (int slot = waiting[i].hash; slots[slot & mask] != 0; slot++) {
        int row = slots[slot & mask];
        touched += chunk(row)[offset(row)] + chunk(row)[nameStart(row)];
      }
    }
    footprint = touched;
    for (int i = 0; i < waitingCount; i++) {
      make(waiting[i]);
    }
    waitingCount = 0;
  }

  private void make(Addition addition) {
    int row = row(addition.name.array(), addition.name.size(), addition.hash);
    byte[] chunk = chunk(row);
    chunk[offset(row) + SCALE] = (byte) addition.scale;
    int at = offset(row) + addition.column * Long.BYTES;
    long before = (long) LONGS.get(chunk, at);
    if (addition.large == null && Math.abs(before) < Long.MAX_VALUE / 2) {
      LONGS.set(chunk, at, before + addition.units);
    } else {
      excess.merge(
          row + addition.column * Long.BYTES,
          requireNonNullElse(addition.large, BigDecimal.valueOf(addition.units, addition.scale)),
          BigDecimal::add);
    }
  }

  /** Returns the row of a name, and makes it if it is new. */
  private int row(byte[] name, int length, int hash) {
    int slot = slotOf(name, 0, length, hash);
    if (slots[slot] != 0) {
      return slots[slot];
    }
    int row = allocate(NAME + length);
    chunk(row)[offset(row) + LENGTH] = (byte) length;
    System.arraycopy(name, 0, chunk(row), nameStart(row), length);
    slots[slot] = row;
    if (++size > slots.length / 2) {
      grow();
    }
    return row;
  }

  BigDecimal sum(int row, int column) {
    byte[] chunk = chunk(row);
    BigDecimal sum =
        BigDecimal.valueOf(
            (long) LONGS.get(chunk, offset(row) + column * Long.BYTES), chunk[offset(row) + SCALE]);
    BigDecimal more = excess.get(row + column * Long.BYTES);
    return more == null ? sum : sum.add(more);
  }

  byte[] name(int row) {
    return Arrays.copyOfRange(chunk(row), nameStart(row), nameEnd(row));
  }

  /** Returns all rows, in the order of their names. */
  int[] sorted() {
    settle();
    // By address, the rows that the sort first compares lie side by side.
    int[] rows = byAddress();
    Ints.asList(rows)
        .sort(
            (one, other) ->
                Arrays.compareUnsigned(
                    chunk(one),
                    nameStart(one),
                    nameEnd(one),
                    chunk(other),
                    nameStart(other),
                    nameEnd(other)));
    return rows;
  }

  /** Returns a copy that has only some of the rows. */
  Sums only(int[] rows) {
    Sums kept = new Sums();
    for (int row : rows) {
      byte[] name = name(row);
      int copy = kept.row(name, name.length, kept.hash(name, 0, name.length));
      System.arraycopy(chunk(row), offset(row), kept.chunk(copy), offset(copy), LENGTH);
      for (int at = 0; at < SCALE; at += Long.BYTES) {
        BigDecimal more = excess.get(row + at);
        if (more != null) {
          kept.excess.put(copy + at, more);
        }
      }
    }
    return kept;
  }

  private int hash(byte[] name, int from, int to) {
    long hash = seed;
    for (int i = from; i < to; i++) {
      hash = Hashes.mix(hash, name[i]);
    }
    return (int) hash;
  }

  /** Returns the slot that a name has or would get. */
  private int slotOf(byte[] name, int from, int to, int hash) {
    int mask = slots.length - 1;
    for (int slot = hash & mask; ; slot = (slot + 1) & mask) {
      int row = slots[slot];
      if (row == 0 || Arrays.equals(chunk(row), nameStart(row), nameEnd(row), name, from, to)) {
        return slot;
      }
    }
  }

  /** It goes through the rows by their addresses, which spares a wait for each. */
  private void grow() {
    int[] rows = byAddress();
    slots = new int[2 * slots.length];
    int mask = slots.length - 1;
    for (int row : rows) {
      int slot = hash(chunk(row), nameStart(row), nameEnd(row));
      while (slots[slot & mask] != 0) {
        slot++;
      }
      slots[slot & mask] = row;
    }
  }

  private int[] byAddress() {
    return Arrays.stream(slots).filter(row -> row != 0).sorted().toArray();
  }

  /** No row spans two chunks. */
  private int allocate(int length) {
    int row = offset(end) + length > CHUNK_BYTES ? end - offset(end) + CHUNK_BYTES : end;
    if (row >>> CHUNK_BITS == chunks.length) {
      chunks = Arrays.copyOf(chunks, chunks.length + 1);
      chunks[chunks.length - 1] = new byte[CHUNK_BYTES];
    }
    end = Math.addExact(row, length);
    return row;
  }

  private byte[] chunk(int row) {
    return chunks[row >>> CHUNK_BITS];
  }

  private int nameEnd(int row) {
    return nameStart(row) + (chunk(row)[offset(row) + LENGTH] & 0xff);
  }

  private static int nameStart(int row) {
    return offset(row) + NAME;
  }

  private static int offset(int address) {
    return address & (CHUNK_BYTES - 1);
  }
}
