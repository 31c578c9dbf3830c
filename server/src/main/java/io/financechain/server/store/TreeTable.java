package io.financechain.server.store;

import com.google.protobuf.ByteString;
import com.google.protobuf.UnsafeByteOperations;
import io.financechain.format.Canonical;
import io.financechain.format.Merkle;
import io.financechain.v1.Transaction;
import java.util.ArrayList;
import java.util.List;

/**
 * The Merkle tree over the journal. Only nodes over 64 leaves or more are stored, which is one key
 * for 32 transactions; a smaller node is recomputed from the journal.
 */
public final class TreeTable {
  private static final int LOWEST_STORED_LEVEL = 6;

  private final Rows rows;
  private final JournalTable journal;

  TreeTable(Rows rows, JournalTable journal) {
    this.rows = rows;
    this.journal = journal;
  }

  static void add(Batch batch, int level, long index, ByteString hash) {
    if (level >= LOWEST_STORED_LEVEL) {
      batch.put(Family.INDEXES, Index.TREE.key(level, index), hash.toByteArray());
    }
  }

  /** Returns the data of the leaf at an index, counted from 0. */
  public ByteString leaf(long index) {
    Transaction transaction = journal.get(index + 1);
    return Canonical.leaf(Canonical.digest(transaction), transaction.getBlocksList());
  }

  /**
   * Returns the hash over the leaves from one index up to but without another, which must be a node
   * of some tree.
   */
  public ByteString hash(long from, long to) {
    long size = to - from;
    if (size == 1) {
      return Merkle.leafHash(leaf(from));
    }
    int level = Long.numberOfTrailingZeros(size);
    if (Long.bitCount(size) == 1 && level >= LOWEST_STORED_LEVEL) {
      byte[] hash = rows.get(Family.INDEXES, Index.TREE.key(level, from >> level));
      if (hash == null) {
        throw new StorageException(
            "the Merkle tree lacks the node over transactions " + (from + 1) + " to " + to);
      }
      return UnsafeByteOperations.unsafeWrap(hash);
    }
    long middle = from + Merkle.leftSize(size);
    return Merkle.nodeHash(hash(from, middle), hash(middle, to));
  }

  Frontier frontier(long size) {
    List<ByteString> subtrees = new ArrayList<>();
    for (long from = 0; from < size; from += Long.highestOneBit(size - from)) {
      subtrees.add(hash(from, from + Long.highestOneBit(size - from)));
    }
    return new Frontier(size, subtrees);
  }
}
