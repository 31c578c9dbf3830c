package io.financechain.server.query;

import com.google.protobuf.ByteString;
import io.financechain.format.Merkle;
import io.financechain.format.TreeHead;
import io.financechain.server.access.Caller;
import io.financechain.server.refusal.RefusalException;
import io.financechain.server.store.View;
import io.financechain.server.store.index.TreeTable;
import io.financechain.v1.ConsistencyProof;
import io.financechain.v1.InclusionProof;
import io.financechain.v1.ProveConsistencyRequest;
import io.financechain.v1.ProveInclusionRequest;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.List;

/** Makes the proofs of RFC 6962, section 2.1, for the tree of any past size. */
public final class ProofQueries {
  private ProofQueries() {}

  /** Gives the hash over a tree's leaves from one index up to but without another. */
  interface Nodes {
    ByteString hash(long from, long to);
  }

  /** Returns that of the journal's first so many transactions. */
  public static TreeHead treeHead(View view, long size) {
    return size == view.sequence()
        ? treeHead(view)
        : new TreeHead(
            view.header().getLedgerId(),
            size,
            size == 0 ? Merkle.EMPTY_ROOT : view.tree().hash(0, size));
  }

  public static TreeHead treeHead(View view) {
    return new TreeHead(view.header().getLedgerId(), view.sequence(), view.rootHash());
  }

  public static InclusionProof inclusion(View view, Caller caller, ProveInclusionRequest request) {
    long size = treeSize(view, "size", request.getSize());
    TransactionQueries.require(view, caller, request.getSequence());
    if (request.getSequence() > size) {
      throw RefusalException.invalid(
          "sequence " + request.getSequence() + " is not in a tree of size " + size);
    }
    return inclusion(view, request.getSequence(), size);
  }

  static InclusionProof inclusion(View view, long sequence, long size) {
    TreeTable tree = view.tree();
    return InclusionProof.newBuilder()
        .setLeaf(tree.leaf(sequence - 1))
        .addAllHashes(auditPath(sequence - 1, size, tree::hash))
        .setSize(size)
        .build();
  }

  static Collection<ByteString> auditPath(long index, long size, Nodes tree) {
    Deque<ByteString> path = new ArrayDeque<>();
    long from = 0;
    long to = size;
    while (to - from > 1) {
      long middle = from + Merkle.leftSize(to - from);
      if (index < middle) {
        path.addFirst(tree.hash(middle, to));
        to = middle;
      } else {
        path.addFirst(tree.hash(from, middle));
        from = middle;
      }
    }
    return path;
  }

  public static ConsistencyProof consistency(View view, ProveConsistencyRequest request) {
    long size = treeSize(view, "to_size", request.getToSize());
    long oldSize = request.getFromSize();
    if (oldSize < 0 || oldSize > size) {
      throw RefusalException.invalid("from_size must be 0 to " + size + ", but is " + oldSize);
    }
    return ConsistencyProof.newBuilder()
        .addAllHashes(consistencyPath(view, oldSize, size))
        .setToSize(size)
        .build();
  }

  public static List<ByteString> consistencyPath(View view, long oldSize, long size) {
    TreeTable tree = view.tree();
    Deque<ByteString> path = new ArrayDeque<>();
    long from = 0;
    long to = size;
    while (oldSize != 0 && oldSize != to) {
      long middle = from + Merkle.leftSize(to - from);
      if (oldSize <= middle) {
        path.addFirst(tree.hash(middle, to));
        to = middle;
      } else {
        path.addFirst(tree.hash(from, middle));
        from = middle;
      }
    }
    // Where the walk ends at the old root itself, the verifier has that hash already.
    if (from != 0) {
      path.addFirst(tree.hash(from, to));
    }
    return List.copyOf(path);
  }

  static long treeSize(View view, String field, long asked) {
    if (asked < 0 || asked > view.sequence()) {
      throw RefusalException.invalid(
          field + " must be 0 to the ledger's size, " + view.sequence() + ", but is " + asked);
    }
    return asked == 0 ? view.sequence() : asked;
  }
}
