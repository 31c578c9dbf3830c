package io.financechain.client;

import com.google.protobuf.ByteString;
import io.financechain.format.Merkle;
import io.financechain.format.Sha256;
import io.financechain.format.TreeHead;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Checks the proofs of RFC 6962, section 2.1. A proof's last hash belongs to the top of the tree.
 */
final class MerkleProofs {
  private MerkleProofs() {}

  private record Roots(ByteString older, ByteString newer) {}

  static boolean includes(
      long size, ByteString rootHash, long index, ByteString leaf, List<ByteString> path) {
    return index >= 0
        && index < size
        && areHashes(path)
        && rootHash.equals(root(index, size, Merkle.leafHash(leaf), path));
  }

  static boolean isPrefix(TreeHead older, TreeHead newer, List<ByteString> path) {
    if (older.size() == 0) {
      return path.isEmpty() && older.rootHash().equals(Merkle.EMPTY_ROOT);
    }
    return older.size() <= newer.size()
        && areHashes(path)
        && new Roots(older.rootHash(), newer.rootHash())
            .equals(roots(older.size(), newer.size(), older.rootHash(), path));
  }

  /** Returns the root that a path leads to, or null if it has the wrong length. */
  private static @Nullable ByteString root(
      long index, long size, ByteString leafHash, List<ByteString> path) {
    if (size == 1 || path.isEmpty()) {
      return size == 1 && path.isEmpty() ? leafHash : null;
    }
    long left = Merkle.leftSize(size);
    if (index < left) {
      ByteString below = root(index, left, leafHash, allButLast(path));
      return below == null ? null : Merkle.nodeHash(below, last(path));
    }
    ByteString below = root(index - left, size - left, leafHash, allButLast(path));
    return below == null ? null : Merkle.nodeHash(last(path), below);
  }

  /**
   * Returns the roots over a subtree's first {@code oldSize} leaves and over all of them, or null
   * if the path has the wrong length.
   *
   * @param oldRoot while the subtree starts at leaf 0, the old tree's root, which a proof leaves
   *     out
   */
  private static @Nullable Roots roots(
      long oldSize, long size, @Nullable ByteString oldRoot, List<ByteString> path) {
    if (oldSize == size && oldRoot != null) {
      return path.isEmpty() ? new Roots(oldRoot, oldRoot) : null;
    }
    if (oldSize == size) {
      return path.size() == 1 ? new Roots(last(path), last(path)) : null;
    }
    if (path.isEmpty()) {
      return null;
    }
    long left = Merkle.leftSize(size);
    if (oldSize <= left) {
      Roots below = roots(oldSize, left, oldRoot, allButLast(path));
      return below == null
          ? null
          : new Roots(below.older(), Merkle.nodeHash(below.newer(), last(path)));
    }
    Roots below = roots(oldSize - left, size - left, null, allButLast(path));
    return below == null
        ? null
        : new Roots(
            Merkle.nodeHash(last(path), below.older()), Merkle.nodeHash(last(path), below.newer()));
  }

  private static boolean areHashes(List<ByteString> path) {
    return path.stream().allMatch(hash -> hash.size() == Sha256.BYTES);
  }

  private static ByteString last(List<ByteString> path) {
    return path.get(path.size() - 1);
  }

  private static List<ByteString> allButLast(List<ByteString> path) {
    return path.subList(0, path.size() - 1);
  }
}
