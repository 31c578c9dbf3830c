package io.financechain.server.store.index;

import com.google.protobuf.ByteString;
import com.google.protobuf.UnsafeByteOperations;
import io.financechain.format.Canonical;
import io.financechain.format.Merkle;
import io.financechain.format.Sha256;
import io.financechain.server.store.database.StorageException;
import io.financechain.v1.Transaction;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/**
 * The Merkle tree over the journal. Only nodes over 64 leaves or more are stored, which is one key
 * for 32 transactions; a smaller node is recomputed from the journal.
 */
public final class TreeTable {
  private static final int LOWEST_STORED_LEVEL = 6;

  private final IndexRows rows;
  private final LongFunction<Transaction> journal;

  TreeTable(IndexRows rows, LongFunction<Transaction> journal) {
    this.rows = rows;
    this.journal = journal;
  }

  static void add(int level, long index, byte[] hashes, int at, RowChanges rows) {
    if (level >= LOWEST_STORED_LEVEL) {
      byte[] hash = Arrays.copyOfRange(hashes, at, at + Sha256.BYTES);
      rows.add(RowChanges.PUT, Table.TREE.key(level, index), hash);
    }
  }

  /** Returns the data of the leaf at an index, counted from 0. */
  public ByteString leaf(long index) {
    Transaction transaction = journal.apply(index + 1);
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
      byte[] hash = rows.get(Table.TREE.key(level, from >> level));
      if (hash == null) {
        throw new StorageException(
            "the Merkle tree lacks the node over transactions " + (from + 1) + " to " + to);
      }
      return UnsafeByteOperations.unsafeWrap(hash);
    }
    long middle = from + Merkle.leftSize(size);
    return Merkle.nodeHash(hash(from, middle), hash(middle, to));
  }

  /**
   * Throws unless other rows of this table have the same largest nodes for a tree of a size. Those
   * cover all but its last few leaves.
   */
  public void requireSameSubtrees(long size, Function<byte[], byte @Nullable []> other) {
    long from = 0;
    while (size - from >= 1 << LOWEST_STORED_LEVEL) {
      long to = from + Long.highestOneBit(size - from);
      int level = Long.numberOfTrailingZeros(to - from);
      if (!Arrays.equals(
          other.apply(Table.TREE.key(level, from >> level)), hash(from, to).toByteArray())) {
        throw new StorageException(
            "the Merkle tree does not match transactions " + (from + 1) + " to " + to);
      }
      from = to;
    }
  }

  Frontier frontier(long size) {
    List<ByteString> subtrees = new ArrayList<>();
    for (long from = 0; from < size; from += Long.highestOneBit(size - from)) {
      subtrees.add(hash(from, from + Long.highestOneBit(size - from)));
    }
    return new Frontier(size, subtrees);
  }
}
