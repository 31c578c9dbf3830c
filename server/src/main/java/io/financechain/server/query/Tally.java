package io.financechain.server.query;

import static io.financechain.v1.Leg.AMOUNT_FIELD_NUMBER;
import static io.financechain.v1.Leg.ASSET_FIELD_NUMBER;
import static io.financechain.v1.Leg.DESTINATION_FIELD_NUMBER;
import static io.financechain.v1.Leg.ORIGIN_FIELD_NUMBER;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.google.common.collect.Lists;
import com.google.common.primitives.Bytes;
import com.google.common.primitives.Ints;
import com.google.protobuf.ByteString;
import io.financechain.server.ledger.chain.Buffer;
import io.financechain.server.ledger.chain.Head;
import io.financechain.server.store.View;
import io.financechain.server.store.database.StorageException;
import io.financechain.server.wire.RecordedLegs;
import io.financechain.v1.TrialBalanceRow;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Adds up the journal for a trial balance, a step at a time. It keeps the rows from some name on,
 * as many as there is room for; the rest need another tally. Any thread may use it.
 *
 * <p>A row's name is its group, a zero byte and its asset. That of an external row starts with a
 * byte that no text has. So names sort as the rows do.
 */
final class Tally {
  private static final byte EXTERNAL = (byte) 0xff;

  /** To read a block of a chain costs about as much as to read so many transactions in order. */
  private static final int BLOCK_COST = 8;

  private static final int MOST_BLOCKS = 8192;

  private final Scope scope;
  private final byte[] first;
  private final byte[][] prefixes;
  private final RecordedLegs legs = new RecordedLegs();
  private final Buffer name = new Buffer(64);
  private Sums sums = new Sums();
  private long added;
  private byte @Nullable [] limit;
  private int @Nullable [] sorted;

  /** Other threads read it without the lock, which a step holds. */
  private volatile long bytes;

  /**
   * All that makes one trial balance differ from another.
   *
   * @param prefixes of the accounts that it has; they do not overlap
   * @param sequence the latest transaction that it has
   */
  record Scope(String ledgerId, List<String> prefixes, int depth, Period period, long sequence) {
    boolean isWholeLedger() {
      return prefixes.equals(List.of(""));
    }
  }

  /** Takes a row and its name, and returns whether it wants more. */
  interface RowSink {
    boolean accept(TrialBalanceRow row, byte[] name);
  }

  Tally(Scope scope, byte[] first) {
    this.scope = scope;
    this.first = first;
    this.prefixes = scope.prefixes().stream().map(id -> id.getBytes(UTF_8)).toArray(byte[][]::new);
  }

  long bytes() {
    return bytes;
  }

  synchronized int percentDone() {
    return sorted != null ? 100 : (int) Math.min(99, 100 * added / Math.max(1, scope.sequence()));
  }

  /** Adds some more of the journal, within so much memory, and returns whether it has all. */
  synchronized boolean step(View view, int stepBytes, long roomBytes) {
    if (sorted != null) {
      return true;
    }
    SortedSet<Long> few = null;
    if (added == 0) {
      // An earlier first step may have failed halfway.
      sums = new Sums();
      few = alongChains(view);
    }
    if (few != null) {
      few.forEach(sequence -> add(view.journal().encoded(sequence), roomBytes));
      added = scope.sequence();
    } else if (added < scope.sequence()) {
      for (ByteString record : view.journal().recordsAfter(added, stepBytes)) {
        if (added < scope.sequence()) {
          add(record, roomBytes);
          added++;
        }
      }
    }
    bytes = sums.bytes();
    if (added == scope.sequence()) {
      sorted = sums.sorted();
    }
    return sorted != null;
  }

  /**
   * Passes on its rows from a name on, once it has all.
   *
   * @return the name from which another tally must go on; null if none need, or the sink has enough
   */
  synchronized byte @Nullable [] rowsFrom(byte[] from, RowSink sink) {
    List<byte[]> names = Lists.transform(Ints.asList(requireNonNull(sorted)), sums::name);
    int found = Collections.binarySearch(names, from, Arrays::compareUnsigned);
    for (int i = found >= 0 ? found : -found - 1; i < sorted.length; i++) {
      TrialBalanceRow row = row(sorted[i]);
      if (row != null && !sink.accept(row, sums.name(sorted[i]))) {
        return null;
      }
    }
    return limit == null || Arrays.compareUnsigned(limit, from) > 0 ? limit : from;
  }

  /** Returns the transactions of its accounts, or null unless that is quicker than reading all. */
  private @Nullable SortedSet<Long> alongChains(View view) {
    if (scope.isWholeLedger()) {
      return null;
    }
    AtomicLong blocksLeft = new AtomicLong(Math.min(MOST_BLOCKS, scope.sequence() / BLOCK_COST));
    List<Head> heads = new ArrayList<>();
    for (String prefix : scope.prefixes()) {
      view.heads()
          .scan(prefix, "", head -> blocksLeft.addAndGet(-head.height()) >= 0 && heads.add(head));
    }
    if (blocksLeft.get() < 0) {
      return null;
    }
    SortedSet<Long> sequences = new TreeSet<>();
    for (Head head : heads) {
      Chain chain = new Chain(view, head);
      for (long height = head.height(); height > 0; height--) {
        sequences.add(chain.transaction(height).getSequence());
      }
    }
    return sequences.headSet(scope.sequence() + 1);
  }

  private void add(ByteString record, long roomBytes) {
    try {
      legs.read(record);
    } catch (IllegalArgumentException e) {
      throw new StorageException("a transaction of the journal is damaged", e);
    }
    for (int leg = 0; leg < legs.count() && legs.dateMicros() < scope.period().end(); leg++) {
      add(leg, ORIGIN_FIELD_NUMBER, Sums.DEBITS);
      add(leg, DESTINATION_FIELD_NUMBER, Sums.CREDITS);
    }
    while (sums.bytes() > roomBytes && sums.size() > 1) {
      int[] rows = sums.sorted();
      limit = sums.name(rows[rows.length / 2]);
      sums = sums.only(Arrays.copyOf(rows, rows.length / 2));
    }
  }

  private void add(int leg, int end, int column) {
    if (!name(leg, end) || compareName(first) < 0 || (limit != null && compareName(limit) >= 0)) {
      return;
    }
    boolean isBefore = legs.dateMicros() < scope.period().start();
    sums.add(
        name,
        isBefore ? Sums.OPENING : column,
        isBefore && column == Sums.DEBITS,
        legs.bytes(),
        legs.start(leg, AMOUNT_FIELD_NUMBER),
        legs.end(leg, AMOUNT_FIELD_NUMBER));
  }

  /** Makes the name of the row for one end of a leg, or returns false if that has none. */
  private boolean name(int leg, int end) {
    byte[] text = legs.bytes();
    int from = legs.start(leg, end);
    int to = legs.end(leg, end);
    if (!isInScope(text, from, to)) {
      return false;
    }
    name.clear();
    if (from == to) {
      name.putByte(EXTERNAL);
    }
    name.put(text, from, groupEnd(text, from, to) - from);
    name.putByte(0);
    int asset = legs.start(leg, ASSET_FIELD_NUMBER);
    name.put(text, asset, legs.end(leg, ASSET_FIELD_NUMBER) - asset);
    return true;
  }

  /** The outside has the empty id, so only the empty prefix has it. */
  private boolean isInScope(byte[] text, int from, int to) {
    for (byte[] prefix : prefixes) {
      if (Arrays.equals(text, from, Math.min(to, from + prefix.length), prefix, 0, prefix.length)) {
        return true;
      }
    }
    return false;
  }

  private int groupEnd(byte[] text, int from, int to) {
    int parts = 0;
    for (int i = from; i < to && scope.depth() > 0; i++) {
      if (text[i] == ':' && ++parts == scope.depth()) {
        return i;
      }
    }
    return to;
  }

  private int compareName(byte[] other) {
    return Arrays.compareUnsigned(name.array(), 0, name.size(), other, 0, other.length);
  }

  /** Returns null for one that is all zeros. */
  private @Nullable TrialBalanceRow row(int row) {
    BigDecimal opening = sums.sum(row, Sums.OPENING);
    BigDecimal debits = sums.sum(row, Sums.DEBITS);
    BigDecimal credits = sums.sum(row, Sums.CREDITS);
    if (opening.signum() == 0 && debits.signum() == 0 && credits.signum() == 0) {
      return null;
    }
    byte[] text = sums.name(row);
    int zero = Bytes.indexOf(text, (byte) 0);
    return TrialBalanceRow.newBuilder()
        .setExternal(text[0] == EXTERNAL)
        .setGroup(text[0] == EXTERNAL ? "" : new String(text, 0, zero, UTF_8))
        .setAsset(new String(text, zero + 1, text.length - zero - 1, UTF_8))
        .setOpening(opening.toPlainString())
        .setDebits(debits.toPlainString())
        .setCredits(credits.toPlainString())
        .setClosing(opening.add(credits).subtract(debits).toPlainString())
        .build();
  }
}
