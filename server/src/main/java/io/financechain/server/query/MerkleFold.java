package io.financechain.server.query;

import com.google.protobuf.ByteString;
import io.financechain.format.Canonical;
import io.financechain.format.Merkle;
import io.financechain.server.store.View;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;

/**
 * The root of an RFC 6962 tree whose leaves come one by one. It keeps only the tree's right edge.
 */
public final class MerkleFold {
  /** The roots of the perfect subtrees that together hold all leaves, smallest first. */
  private final Deque<ByteString> edge = new ArrayDeque<>();

  private long size;

  /** Returns one that goes on from a view's journal. */
  public static MerkleFold after(View view) {
    MerkleFold fold = new MerkleFold();
    while (fold.size < view.sequence()) {
      long end = fold.size + Long.highestOneBit(view.sequence() - fold.size);
      fold.edge.push(view.tree().hash(fold.size, end));
      fold.size = end;
    }
    return fold;
  }

  /**
   * Takes a transaction's leaf as it is recorded. It throws {@link IllegalArgumentException} if
   * that is malformed.
   */
  public void add(io.financechain.v1.Transaction transaction) {
    addHash(
        Merkle.leafHash(
            Canonical.leaf(Canonical.digest(transaction), transaction.getBlocksList())));
  }

  /**
   * Takes the hash of a leaf; or of a subtree, if all but the last of those are perfect and of one
   * size.
   */
  void addHash(ByteString hash) {
    ByteString node = hash;
    for (int level = Long.numberOfTrailingZeros(++size); level > 0; level--) {
      node = Merkle.nodeHash(edge.pop(), node);
    }
    edge.push(node);
  }

  public long size() {
    return size;
  }

  public ByteString root() {
    return edge.stream()
        .reduce((right, left) -> Merkle.nodeHash(left, right))
        .orElse(Merkle.EMPTY_ROOT);
  }

  static ByteString rootOf(List<ByteString> hashes) {
    MerkleFold fold = new MerkleFold();
    hashes.forEach(fold::addHash);
    return fold.root();
  }
}
