package io.financechain.client;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import io.financechain.format.Merkle;
import io.financechain.format.TreeHead;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/**
 * Every small proof, made here straight from the RFC's definitions, and every way to spoil one hash
 * of it.
 */
class MerkleProofsTest {
  private static final int LARGEST = 20;
  private static final List<ByteString> LEAVES =
      IntStream.range(0, LARGEST).mapToObj(i -> ByteString.copyFromUtf8("leaf " + i)).toList();

  private static ByteString hash(int from, int to) {
    int split = from + Integer.highestOneBit(to - from - 1);
    return to - from == 1
        ? Merkle.leafHash(LEAVES.get(from))
        : Merkle.nodeHash(hash(from, split), hash(split, to));
  }

  private static TreeHead tree(int size) {
    return new TreeHead("ledger", size, hash(0, size));
  }

  /** PATH for a leaf, or else SUBPROOF for an old size. */
  private static List<ByteString> proof(int place, boolean isLeaf, int from, int to) {
    if (isLeaf ? to - from == 1 : place == to) {
      return new ArrayList<>(isLeaf || from == 0 ? List.of() : List.of(hash(from, to)));
    }
    int split = from + Integer.highestOneBit(to - from - 1);
    boolean left = isLeaf ? place < split : place <= split;
    List<ByteString> path =
        left ? proof(place, isLeaf, from, split) : proof(place, isLeaf, split, to);
    path.add(left ? hash(split, to) : hash(from, split));
    return path;
  }

  private static List<List<ByteString>> spoiled(List<ByteString> path) {
    List<List<ByteString>> all = new ArrayList<>();
    for (int i = 0; i <= path.size(); i++) {
      List<ByteString> longer = new ArrayList<>(path);
      longer.add(i, Merkle.EMPTY_ROOT);
      all.add(longer);
      if (i < path.size()) {
        List<ByteString> changed = new ArrayList<>(path);
        changed.set(i, Merkle.EMPTY_ROOT);
        List<ByteString> shorter = new ArrayList<>(path);
        shorter.remove(i);
        all.addAll(List.of(changed, shorter));
      }
    }
    return all;
  }

  @Test
  void inclusion() {
    for (int size = 1; size <= LARGEST; size++) {
      TreeHead tree = tree(size);
      for (int i = 0; i < size; i++) {
        int index = i;
        List<ByteString> path = proof(index, true, 0, size);
        assertThat(
                LongStream.rangeClosed(-1, size)
                    .filter(
                        at ->
                            MerkleProofs.includes(
                                tree.size(), tree.rootHash(), at, LEAVES.get(index), path)))
            .containsExactly((long) index);
        assertThat(spoiled(path))
            .noneMatch(
                bad ->
                    MerkleProofs.includes(
                        tree.size(), tree.rootHash(), index, LEAVES.get(index), bad));
        assertThat(
                MerkleProofs.includes(tree.size(), tree.rootHash(), index, ByteString.EMPTY, path))
            .isFalse();
      }
    }
  }

  @Test
  void consistency() {
    for (int size = 1; size <= LARGEST; size++) {
      TreeHead newer = tree(size);
      for (int oldSize = 1; oldSize <= size; oldSize++) {
        TreeHead older = tree(oldSize);
        List<ByteString> path = proof(oldSize, false, 0, size);
        assertThat(MerkleProofs.isPrefix(older, newer, path)).isTrue();
        assertThat(spoiled(path)).noneMatch(bad -> MerkleProofs.isPrefix(older, newer, bad));
        assertThat(
                MerkleProofs.isPrefix(
                    new TreeHead("ledger", oldSize, Merkle.EMPTY_ROOT), newer, path))
            .isFalse();
        assertThat(
                MerkleProofs.isPrefix(older, new TreeHead("ledger", size, Merkle.EMPTY_ROOT), path))
            .isFalse();
        assertThat(MerkleProofs.isPrefix(newer, older, path)).isEqualTo(oldSize == size);
      }
    }
  }
}
