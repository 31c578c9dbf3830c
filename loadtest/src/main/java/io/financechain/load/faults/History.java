package io.financechain.load.faults;

import static com.google.common.base.Preconditions.checkState;
import static java.util.Objects.requireNonNullElse;

import io.financechain.v1.BlockSummary;
import io.financechain.v1.GroupPlace;
import io.financechain.v1.Transaction;
import java.math.BigDecimal;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;

/**
 * Checks that what callers saw is linearizable, in the order of the journal.
 *
 * <p>Each operation needs a place in the journal that explains its answer, and that is no earlier
 * than the place of any operation that ended before it began. Taking them by their starts, the
 * earliest such place is never a worse choice than a later one, so one pass decides. An atomic
 * group has one place, at its end.
 */
final class History {
  static final String ID = "operation";

  private final Map<String, Long> sequences = new HashMap<>();
  private final Map<String, NavigableMap<Long, BlockSummary>> chains = new HashMap<>();

  private record Placed(Operation operation, long sequence) {}

  private History(List<Transaction> journal) {
    Set<Long> expired = new HashSet<>();
    for (Transaction transaction : journal) {
      GroupPlace group = transaction.getGroup();
      long end = transaction.getSequence() + Math.max(0, group.getSize() - 1 - group.getIndex());
      if (transaction.getType() == Transaction.Type.EXPIRE_HOLD) {
        checkState(
            expired.add(transaction.getHold().getHoldId()),
            "hold %s expired twice",
            transaction.getHold().getHoldId());
      } else if (end == transaction.getSequence()) {
        String id = transaction.getMetadataOrThrow(ID);
        checkState(sequences.put(id, end) == null, "the write %s was applied twice", id);
      }
      // No read may fit a block that a later item of its group replaces.
      transaction.getBlocksList().forEach(block -> chain(block.getAccountId()).put(end, block));
    }
  }

  /**
   * Throws {@link IllegalStateException} at the first operation that the journal cannot explain.
   */
  static void check(Collection<Operation> operations, List<Transaction> journal) {
    new History(journal).check(operations);
  }

  private void check(Collection<Operation> operations) {
    Queue<Placed> underWay =
        new PriorityQueue<>(Comparator.comparingLong(placed -> placed.operation().end()));
    Placed latest = new Placed(new Operation.InDoubt(0, "none"), 0);
    for (Operation operation :
        operations.stream().sorted(Comparator.comparingLong(Operation::start)).toList()) {
      while (!underWay.isEmpty() && underWay.element().operation().end() < operation.start()) {
        Placed ended = underWay.remove();
        latest = ended.sequence() > latest.sequence() ? ended : latest;
      }
      long place = place(operation, latest.sequence());
      checkState(
          place >= 0,
          "%s has no place in the journal after %s, which had ended",
          operation,
          latest);
      underWay.add(new Placed(operation, place));
    }
    checkState(
        sequences.isEmpty(),
        "the journal has writes that nobody sent, or that were refused: %s",
        sequences);
  }

  /** Returns the earliest sequence from the floor on at which an operation fits, or -1. */
  private long place(Operation operation, long floor) {
    if (operation instanceof Operation.Accepted write) {
      checkState(
          Objects.equals(sequences.remove(write.id()), write.sequence()),
          "%s was acknowledged, and is lost",
          write);
      return write.sequence() > floor ? write.sequence() : -1;
    }
    if (operation instanceof Operation.InDoubt write) {
      Long sequence = sequences.remove(write.id());
      return sequence == null ? floor : sequence > floor ? sequence : -1;
    }
    if (operation instanceof Operation.Unfunded refusal) {
      return first(
          refusal.account(), floor, block -> available(block).compareTo(refusal.amount()) < 0);
    }
    if (operation instanceof Operation.Read read) {
      return first(
          read.account(),
          floor,
          block ->
              block.getHeight() == read.height()
                  && available(block).compareTo(read.available()) == 0);
    }
    return floor;
  }

  private long first(String account, long floor, Predicate<BlockSummary> fits) {
    NavigableMap<Long, BlockSummary> chain = chain(account);
    for (Map.Entry<Long, BlockSummary> block :
        chain.tailMap(requireNonNullElse(chain.floorKey(floor), floor), true).entrySet()) {
      if (fits.test(block.getValue())) {
        return Math.max(floor, block.getKey());
      }
    }
    return -1;
  }

  private NavigableMap<Long, BlockSummary> chain(String account) {
    return chains.computeIfAbsent(account, id -> new TreeMap<>());
  }

  private static BigDecimal available(BlockSummary block) {
    return new BigDecimal(block.getBalance()).subtract(new BigDecimal(block.getHeld()));
  }
}
