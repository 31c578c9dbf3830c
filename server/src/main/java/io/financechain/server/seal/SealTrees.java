package io.financechain.server.seal;

import static io.financechain.v1.ErrorReason.OVERLOADED;
import static java.util.concurrent.CompletableFuture.completedFuture;

import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import com.google.protobuf.ByteString;
import io.financechain.server.engine.Engine;
import io.financechain.server.engine.Futures;
import io.financechain.server.query.HeadsAsOf;
import io.financechain.server.query.SealTree;
import io.financechain.server.refusal.RefusalException;
import io.financechain.server.shares.Holder;
import io.financechain.server.store.database.StorageException;
import io.financechain.v1.SealTerms;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/**
 * The trees of the seals that a server has lately made or used, by their roots. They are only in
 * memory, and one that is missing is computed again from the ledger.
 */
public final class SealTrees {
  /** Each takes memory while it is computed. */
  private static final int MOST_AT_ONCE = 3;

  private final Cache<ByteString, SealTree> kept =
      CacheBuilder.newBuilder()
          .concurrencyLevel(1)
          .maximumWeight(3L * SealTree.MOST_STRETCHES)
          .<ByteString, SealTree>weigher((root, tree) -> tree.weight())
          .build();

  /** Guarded by this. */
  private final Map<ByteString, CompletableFuture<SealTree>> underWay = new HashMap<>();

  void keep(SealTree tree) {
    kept.put(tree.root(), tree);
  }

  /**
   * Returns a seal's tree. Work on it goes on if its caller leaves, so a retry finds it further on.
   *
   * @param isLatest if not, it waits for all others, and so cannot crowd out what most callers want
   */
  CompletableFuture<SealTree> of(SealTerms seal, boolean isLatest, Engine engine, Holder holder) {
    ByteString root = ByteString.copyFrom(seal.getRootHash().toByteArray());
    CompletableFuture<SealTree> mine = new CompletableFuture<>();
    synchronized (this) {
      SealTree known = kept.getIfPresent(root);
      CompletableFuture<SealTree> shared =
          known != null ? completedFuture(known) : underWay.get(root);
      if (shared != null) {
        return shared;
      }
      if (underWay.size() >= (isLatest ? MOST_AT_ONCE : 1)) {
        throw new RefusalException(
            OVERLOADED, "the server is computing the trees of other seals; try again");
      }
      underWay.put(root, mine);
    }
    SealTree tree = new SealTree();
    Futures.then(
        engine
            .readInSteps(holder, new HeadsAsOf(seal.getAsOfSequence(), tree)::step)
            .thenRun(() -> keepIfItHas(root, tree)),
        (done, failure) -> {
          forget(root);
          if (failure == null) {
            mine.complete(tree);
          } else {
            mine.completeExceptionally(failure);
          }
        });
    return mine;
  }

  private void keepIfItHas(ByteString root, SealTree tree) {
    if (!tree.root().equals(root)) {
      throw new StorageException("the accounts do not have the root that their seal records");
    }
    keep(tree);
  }

  private synchronized void forget(ByteString root) {
    underWay.remove(root);
  }
}
