package io.financechain.server.store.index;

import com.google.protobuf.ByteString;
import io.financechain.format.Merkle;
import io.financechain.format.Sha256;
import io.financechain.server.ledger.chain.Applied;
import io.financechain.server.ledger.chain.Buffer;
import io.financechain.server.ledger.chain.Hasher;
import java.util.List;

/**
 * The right edge of the Merkle tree: the roots of the perfect subtrees, largest first, that
 * together hold all its leaves. It is all that the next leaf and the root need.
 */
final class Frontier {
  private static final byte LEAF = 0;
  private static final byte NODE = 1;

  private final Hasher hasher = new Hasher();
  private final Buffer edge = new Buffer(Long.SIZE * Sha256.BYTES);
  private final byte[] node = new byte[1 + 2 * Sha256.BYTES];
  private long size;

  Frontier(long size, List<ByteString> subtrees) {
    this.size = size;
    subtrees.forEach(edge::put);
    node[0] = NODE;
  }

  /** Leaves the hashing of a leaf to {@link #append}, which runs on another thread. */
  static void addLeaf(Applied applied, Buffer leaves) {
    int start = leaves.skip(Short.BYTES) + Short.BYTES;
    leaves.putByte(LEAF);
    applied.putLeaf(leaves);
    leaves.setShort(start - Short.BYTES, leaves.size() - start);
  }

  /** Takes more leaves, and adds the nodes that they complete. */
  void append(Buffer leaves, RowChanges rows) {
    int at = 0;
    while (at < leaves.size()) {
      int length = Buffer.shortAt(leaves.array(), at);
      hasher.hash(leaves.array(), at + Short.BYTES, length, edge);
      at += Short.BYTES + length;
      size++;
      for (int level = 1; level <= Long.numberOfTrailingZeros(size); level++) {
        int left = edge.size() - 2 * Sha256.BYTES;
        System.arraycopy(edge.array(), left, node, 1, 2 * Sha256.BYTES);
        edge.cutTo(left);
        hasher.hash(node, 0, node.length, edge);
        TreeTable.add(level, (size >> level) - 1, edge.array(), left, rows);
      }
    }
  }

  long size() {
    return size;
  }

  /** Returns the roots of the subtrees, one after another. */
  ByteString subtrees() {
    return ByteString.copyFrom(edge.array(), 0, edge.size());
  }

  /** Returns the root over what {@link #subtrees} gave. */
  static ByteString root(ByteString subtrees) {
    if (subtrees.isEmpty()) {
      return Merkle.EMPTY_ROOT;
    }
    ByteString root = subtrees.substring(subtrees.size() - Sha256.BYTES);
    for (int end = subtrees.size() - Sha256.BYTES; end > 0; end -= Sha256.BYTES) {
      root = Merkle.nodeHash(subtrees.substring(end - Sha256.BYTES, end), root);
    }
    return root;
  }
}
