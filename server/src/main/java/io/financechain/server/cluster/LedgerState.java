package io.financechain.server.cluster;

import static java.util.Objects.requireNonNullElse;
import static java.util.Objects.requireNonNullElseGet;

import com.google.protobuf.ByteString;
import io.financechain.server.cluster.raft.State;
import io.financechain.server.cluster.raft.Term;
import io.financechain.server.engine.Engine;
import io.financechain.server.ledger.ApiLevels;
import io.financechain.server.store.Follower;
import io.financechain.server.store.Group;
import io.financechain.server.store.Store;
import io.financechain.server.store.View;
import io.financechain.server.store.database.StorageException;
import io.financechain.server.store.v1.CopyPage;
import io.financechain.server.store.v1.CopyRequest;
import io.financechain.server.store.v1.EntryRecord;
import io.financechain.server.store.v1.PositionRecord;
import io.financechain.server.store.v1.ReplicaReport;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** This node's copy of a ledger, and while it leads, the ledger's engine. */
public final class LedgerState implements State {
  private static final int PAGE_BYTES = 1 << 20;

  private final Store store;
  private final Function<Term, Engine> engines;

  private volatile @Nullable Engine engine;
  private volatile @Nullable Throwable failure;

  /** It caches accounts, and can be dropped at any time. */
  private volatile @Nullable Follower follower;

  public LedgerState(Store store, Function<Term, Engine> engines) {
    this.store = store;
    this.engines = engines;
    // An idle follower would keep the memory that it had while there were fewer ledgers.
    store.onLimit(() -> follower = null);
  }

  @Nullable Engine engine() {
    return engine;
  }

  @Override
  public PositionRecord position() {
    return store.position();
  }

  @Override
  public synchronized void apply(
      EntryRecord entry, @Nullable Group decided, @Nullable PositionRecord position) {
    if (decided != null) {
      // Its heads are about to fall behind the store.
      follower = null;
      store.commit(decided, position);
      return;
    }
    Engine stale = engine;
    if (stale != null && entry.getTransactionsCount() + entry.getRefusedKeysCount() > 0) {
      // It counts on being the only writer, and its accounts are about to change behind it.
      stale.depose();
    }
    // One that fails may have changed its heads, and is not used again.
    Follower applying = requireNonNullElseGet(follower, () -> new Follower(store));
    follower = null;
    applying.follow(entry, position);
    follower = applying;
  }

  @Override
  public CopyPage page(CopyRequest request) {
    try (View view = store.view()) {
      CopyPage.Builder page =
          CopyPage.newBuilder()
              .setPosition(view.position())
              .setSequence(view.sequence())
              .setRootHash(view.rootHash());
      EntryRecord.Builder content =
          page.getContentBuilder().setApiLevel(ApiLevels.stored(view.apiLevel()));
      if (request.hasAfterSequence()) {
        if (request.getAfterSequence() < view.sequence()) {
          content.addAllTransactions(
              view.journal().wholeGroupsAfter(request.getAfterSequence(), PAGE_BYTES));
        }
      } else if (request.hasFromKey()) {
        page.setNextKey(
            requireNonNullElse(
                view.keys().refusals().some(request.getFromKey(), content::addRefusedKeys),
                ByteString.EMPTY));
      }
      return page.build();
    }
  }

  /** A refusal that the scan misses was made by an entry after the position. */
  @Override
  public PositionRecord copy(Function<CopyRequest.Builder, CopyPage> peer) {
    CopyPage goal = peer.apply(CopyRequest.newBuilder());
    while (store.sequence() < goal.getSequence()) {
      apply(
          peer.apply(CopyRequest.newBuilder().setAfterSequence(store.sequence())).getContent(),
          null,
          null);
    }
    try (View view = store.view()) {
      if (goal.getSequence() > 0
          && !view.tree().hash(0, goal.getSequence()).equals(goal.getRootHash())) {
        throw new StorageException(
            "its first " + goal.getSequence() + " transactions differ from the leader's");
      }
    }
    if (goal.getContent().getApiLevel() > store.apiLevel()) {
      apply(goal.getContent(), null, null);
    }
    ByteString from = ByteString.EMPTY;
    do {
      CopyPage page = peer.apply(CopyRequest.newBuilder().setFromKey(from));
      if (page.getContent().getRefusedKeysCount() > 0) {
        apply(page.getContent(), null, null);
      }
      from = page.getNextKey();
    } while (!from.isEmpty());
    return goal.getPosition();
  }

  @Override
  public synchronized void lead(Term term) {
    Engine started = engines.apply(term);
    started.onHalt(cause -> failure = cause);
    engine = started;
  }

  @Override
  public boolean isLeading() {
    Engine running = engine;
    return running != null && running.isRunning();
  }

  @Override
  public void resign() {
    Engine running = engine;
    if (running != null) {
      running.close();
      engine = null;
    }
  }

  @Override
  public @Nullable Throwable failure() {
    return failure != null ? failure : store.faults().latest();
  }

  @Override
  public @Nullable String stall() {
    return store.stall();
  }

  @Override
  public void describe(ReplicaReport.Builder report) {
    try (View view = store.view()) {
      report.setSequence(view.sequence()).setRootHash(view.rootHash());
    }
  }

  @Override
  public void close() {
    store.close();
  }
}
