package io.financechain.server.store;

import com.google.protobuf.ByteString;
import io.financechain.format.Merkle;
import java.util.ArrayList;
import java.util.List;

/**
 * The right edge of the Merkle tree: the roots of the perfect subtrees, largest first, that
 * together hold all its leaves. It is all that the next leaf and the root need.
 */
record Frontier(long size, List<ByteString> subtrees) {
  /** Returns the frontier after more leaves, and writes the nodes that they complete. */
  Frontier append(List<Entry> transactions, Batch batch) {
    List<ByteString> edge = new ArrayList<>(subtrees);
    long leaves = size;
    for (Entry entry : transactions) {
      ByteString hash = entry.leafHash;
      leaves++;
      for (int level = 1; level <= Long.numberOfTrailingZeros(leaves); level++) {
        hash = Merkle.nodeHash(edge.remove(edge.size() - 1), hash);
        TreeTable.add(batch, level, (leaves >> level) - 1, hash);
      }
      edge.add(hash);
    }
    return new Frontier(leaves, edge);
  }

  ByteString root() {
    if (subtrees.isEmpty()) {
      return Merkle.EMPTY_ROOT;
    }
    ByteString root = subtrees.get(subtrees.size() - 1);
    for (int i = subtrees.size() - 2; i >= 0; i--) {
      root = Merkle.nodeHash(subtrees.get(i), root);
    }
    return root;
  }
}
