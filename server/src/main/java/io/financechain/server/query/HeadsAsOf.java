package io.financechain.server.query;

import com.google.protobuf.ByteString;
import io.financechain.server.ledger.Asset;
import io.financechain.server.ledger.chain.Head;
import io.financechain.server.refusal.Refusal;
import io.financechain.server.store.View;
import io.financechain.server.store.database.StorageException;
import io.financechain.server.wire.Blocks;
import io.financechain.v1.BlockSummary;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Gives accounts as an earlier transaction left them, in the order of their ids, a step at a time.
 *
 * <p>An account that has changed since is followed back along its chain. Many are followed
 * together, latest transaction first, so that no part of the journal is read twice for them.
 */
public final class HeadsAsOf {
  private static final int ACCOUNTS_A_STEP = 4096;

  /** Some 25 MB. */
  private static final int MOST_WAITING = 32 * ACCOUNTS_A_STEP;

  private final long asOf;
  private final @Nullable String untilId;
  private final Consumer<Past> sink;

  /** In the order of their ids. */
  private final List<Entry> waiting = new ArrayList<>();

  private final Queue<Entry> walking =
      new PriorityQueue<>(Comparator.comparingLong(entry -> -entry.sequence));

  /** Null once all have been seen. */
  private @Nullable String nextId;

  /** An account's latest block then. */
  public record Past(String id, Asset asset, BigDecimal balance, ByteString hash) {}

  private static final class Entry {
    final String id;
    final Asset asset;

    /** The next of its transactions to read. */
    long sequence;

    /** It stays null if the account was opened later. */
    @Nullable Past past;

    Entry(Head head) {
      this.id = head.id();
      this.asset = head.asset();
    }
  }

  /** It gives all accounts. */
  public HeadsAsOf(long asOf, Consumer<Past> sink) {
    this(asOf, "", null, sink);
  }

  /** It gives those from one id up to but without another, which is that of an account. */
  HeadsAsOf(long asOf, String fromId, @Nullable String untilId, Consumer<Past> sink) {
    this.asOf = asOf;
    this.nextId = fromId;
    this.untilId = untilId;
    this.sink = sink;
  }

  /**
   * Does some more on a view that has that transaction, and returns whether all have been given.
   */
  public boolean step(View view) {
    if (nextId != null && waiting.size() < MOST_WAITING) {
      scan(view, nextId);
    } else {
      walk(view);
    }
    if (!walking.isEmpty()) {
      return false;
    }
    for (Entry entry : waiting) {
      if (entry.past != null) {
        sink.accept(entry.past);
      }
    }
    waiting.clear();
    return nextId == null;
  }

  private void scan(View view, String fromId) {
    int end = waiting.size() + ACCOUNTS_A_STEP;
    nextId = null;
    view.heads()
        .scan(
            "",
            fromId,
            head -> {
              if (head.id().equals(untilId)) {
                return false;
              }
              if (waiting.size() == end) {
                nextId = head.id();
                return false;
              }
              waiting.add(begin(view, head));
              return true;
            });
  }

  private Entry begin(View view, Head head) {
    Entry entry = new Entry(head);
    if (head.sequence() <= asOf) {
      entry.past =
          new Past(entry.id, entry.asset, entry.asset.decimal(head.balance()), head.hash());
    } else {
      entry.sequence = new Chain(view, head).nearestAfter((sequence, time) -> sequence <= asOf);
      walking.add(entry);
    }
    return entry;
  }

  private void walk(View view) {
    for (int i = 0; i < ACCOUNTS_A_STEP && !walking.isEmpty(); i++) {
      Entry entry = walking.remove();
      BlockSummary block = Blocks.of(view.journal().get(entry.sequence), entry.id);
      if (block == null || block.getPreviousSequence() >= entry.sequence) {
        throw new StorageException(
            "transaction "
                + entry.sequence
                + " is not on the chain of account "
                + Refusal.quote(entry.id));
      }
      if (entry.sequence <= asOf) {
        // A copy, as the block's own hash would keep its whole pack of the journal in memory.
        ByteString hash = ByteString.copyFrom(block.getHash().toByteArray());
        entry.past = new Past(entry.id, entry.asset, new BigDecimal(block.getBalance()), hash);
      } else if (block.getPreviousSequence() != 0) {
        entry.sequence = block.getPreviousSequence();
        walking.add(entry);
      }
    }
  }
}
