package io.financechain.server.store.index;

import static java.util.Objects.requireNonNull;

import com.google.common.primitives.Bytes;
import io.financechain.server.store.database.Family;
import io.financechain.server.store.database.Rows;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.NavigableSet;
import java.util.function.BiConsumer;
import java.util.function.BiPredicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The derived rows as of one commit: those on disk, and over them the tails. Threads may share it.
 */
final class IndexRows implements AutoCloseable {
  private final @Nullable StoredRows stored;

  /** Oldest first. */
  private final List<Layer> layers;

  /** A tail, as far as it reached then. */
  private record Layer(Tail tail, int end) {}

  IndexRows(@Nullable StoredRows stored, List<Tail> tails) {
    this.stored = stored;
    this.layers = new ArrayList<>(tails.size());
    if (stored != null) {
      stored.retain();
    }
    for (Tail tail : tails) {
      tail.readers.incrementAndGet();
      layers.add(new Layer(tail, tail.end()));
    }
  }

  /** Returns a key's value, or null. */
  byte @Nullable [] get(byte[] key) {
    return resolve(
        key, layers.size(), () -> stored == null ? null : stored.rows.get(Family.DERIVED, key));
  }

  /** As {@link #get(byte[])}, for one who knows what the disk has under the key. */
  byte @Nullable [] get(byte[] key, byte @Nullable [] onDisk) {
    return resolve(key, layers.size(), () -> onDisk);
  }

  /** Returns the last transaction that the rows on disk take in. */
  long storedSequence() {
    return stored == null ? 0 : stored.sequence;
  }

  /** Returns a cursor over the rows on disk alone, or null if there are none. */
  Rows.@Nullable Cursor storedCursor(byte[] from, byte[] to) {
    return stored == null ? null : stored.rows.new Cursor(Family.DERIVED, from, to);
  }

  /** Visits most of those keys that have a value, as {@link Rows#getMost} finds them. */
  void getMost(List<byte[]> keys, BiConsumer<byte[], byte[]> visitor) {
    if (stored == null) {
      return;
    }
    Iterator<byte @Nullable []> values = stored.rows.getMost(Family.DERIVED, keys).iterator();
    for (byte[] key : keys) {
      byte[] onDisk = values.next();
      byte[] value = onDisk == null ? null : get(key, onDisk);
      if (value != null) {
        visitor.accept(key, value);
      }
    }
  }

  /**
   * Visits a table's rows from one key up to but without another, while the visitor returns true.
   */
  void scan(byte[] from, byte[] to, BiPredicate<byte[], byte[]> visitor) {
    if (Arrays.compareUnsigned(from, to) >= 0) {
      return;
    }
    Table table = Table.of(from);
    try (Rows.Cursor disk = storedCursor(from, to)) {
      byte[] onDisk = disk == null ? null : disk.key();
      byte[] inTails = firstNewKey(table, from, true, to);
      while (onDisk != null || inTails != null) {
        byte[] key = earlier(onDisk, inTails);
        Rows.Cursor row = Arrays.equals(key, onDisk) ? disk : null;
        byte[] value = resolve(key, layers.size(), () -> row == null ? null : row.value());
        if (value != null && !visitor.test(key, value)) {
          return;
        }
        onDisk = row == null ? onDisk : row.next();
        inTails = Arrays.equals(key, inTails) ? firstNewKey(table, key, false, to) : inTails;
      }
    }
  }

  @Override
  public void close() {
    if (stored != null) {
      stored.release();
    }
    layers.forEach(layer -> layer.tail.readers.decrementAndGet());
  }

  /** Returns what so many of the layers make of the row on disk. */
  private byte @Nullable [] resolve(
      byte[] key, int layerCount, Supplier<byte @Nullable []> onDisk) {
    for (int i = layerCount - 1; i >= 0; i--) {
      Tail tail = layers.get(i).tail;
      int change = tail.find(key, layers.get(i).end);
      if (change == Tail.NONE) {
        continue;
      }
      if (tail.kind(change) == RowChanges.DELETE) {
        return null;
      }
      byte[] start = tail.kind(change) == RowChanges.APPEND ? resolve(key, i, onDisk) : null;
      return start == null ? tail.value(change) : Bytes.concat(start, tail.value(change));
    }
    return onDisk.get();
  }

  private byte @Nullable [] firstNewKey(Table table, byte[] from, boolean inclusive, byte[] to) {
    byte[] first = to;
    for (Layer layer : layers) {
      NavigableSet<byte[]> keys = layer.tail.newKeys(table, layer.end);
      first = earlier(first, inclusive ? keys.ceiling(from) : keys.higher(from));
    }
    return Arrays.equals(first, to) ? null : first;
  }

  private static byte[] earlier(byte @Nullable [] one, byte @Nullable [] other) {
    return requireNonNull(
        other == null || (one != null && Arrays.compareUnsigned(one, other) <= 0) ? one : other);
  }
}
