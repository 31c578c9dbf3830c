package io.financechain.load.faults;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.IntUnaryOperator;

/**
 * The writes to one file since its last sync, and what a power cut can make of them.
 *
 * <p>Each sector is left as it was at some moment since that sync, whatever became of the others.
 * The length is one that the file had since then, or the end of a page between two of those, and
 * what it covers that was never written reads as zeros. A truncation is kept, like a rename: file
 * systems with a journal keep those in order.
 */
final class UnsyncedWrites {
  private static final int SECTOR_BYTES = 512;
  private static final int PAGE_BYTES = 4096;
  private static final int HEADER_BYTES = 3 * Long.BYTES;

  /** What becomes of the writes. */
  enum Loss {
    /** None reached the disk. */
    DROPPED,
    /** Only the length did. */
    ZEROED,
    /** Some sectors did, and some of the length. */
    TORN
  }

  private static final class Write {
    final int offset;
    final int end;
    final int sizeBefore;
    final byte[] overwritten;

    Write(ByteBuffer records) {
      offset = Math.toIntExact(records.getLong());
      end = Math.toIntExact(offset + records.getLong());
      sizeBefore = Math.toIntExact(records.getLong());
      overwritten = new byte[Math.max(0, Math.min(end, sizeBefore) - offset)];
      records.get(overwritten);
    }
  }

  private final List<Write> writes = new ArrayList<>();

  private UnsyncedWrites() {}

  /** Reads the records that {@code disk.c} keeps of a file. */
  static UnsyncedWrites parse(byte[] undo) {
    UnsyncedWrites unsynced = new UnsyncedWrites();
    if (undo.length >= HEADER_BYTES) {
      ByteBuffer records = ByteBuffer.wrap(undo).order(ByteOrder.nativeOrder());
      records.limit(Math.toIntExact(records.getLong(Long.BYTES)));
      records.position(Math.toIntExact(records.getLong(0)));
      while (records.hasRemaining()) {
        unsynced.writes.add(new Write(records));
      }
    }
    return unsynced;
  }

  boolean isEmpty() {
    return writes.isEmpty();
  }

  /** Returns what is left of a file's content. */
  byte[] lose(byte[] content, Loss loss, Random random) {
    List<Integer> sizes = sizes(content.length);
    return switch (loss) {
      case DROPPED -> Arrays.copyOf(undo(content, sector -> 0), sizes.get(0));
      case ZEROED -> undo(content, sector -> 0);
      case TORN -> {
        int[] kept = random.ints(content.length / SECTOR_BYTES + 1, 0, 2 * writes.size()).toArray();
        int size = random.nextBoolean() ? content.length : sizes.get(random.nextInt(sizes.size()));
        yield Arrays.copyOf(undo(content, sector -> kept[sector]), size);
      }
    };
  }

  /** Undoes in each sector all but so many of the first writes. */
  private byte[] undo(byte[] content, IntUnaryOperator keptInSector) {
    byte[] left = content.clone();
    int untruncated = content.length;
    for (int i = writes.size() - 1; i >= 0; i--) {
      Write write = writes.get(i);
      for (int at = write.offset; at < Math.min(write.end, untruncated); at++) {
        if (i >= keptInSector.applyAsInt(at / SECTOR_BYTES)) {
          left[at] = at < write.sizeBefore ? write.overwritten[at - write.offset] : 0;
        }
      }
      untruncated = Math.min(untruncated, write.sizeBefore);
    }
    return left;
  }

  /** Returns the lengths that the file can be left with, from the least. */
  private List<Integer> sizes(int last) {
    List<Integer> sizes = new ArrayList<>(List.of(writes.get(0).sizeBefore));
    for (int i = 0; i < writes.size(); i++) {
      Write write = writes.get(i);
      int next = i + 1 < writes.size() ? writes.get(i + 1).sizeBefore : last;
      if (next < Math.max(write.sizeBefore, write.end)) {
        sizes.clear();
      } else {
        for (int page = write.sizeBefore / PAGE_BYTES + 1; page * PAGE_BYTES < next; page++) {
          sizes.add(page * PAGE_BYTES);
        }
      }
      sizes.add(next);
    }
    return sizes;
  }
}
