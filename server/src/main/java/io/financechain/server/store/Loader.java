package io.financechain.server.store;

import com.google.common.util.concurrent.ThreadFactoryBuilder;
import com.google.common.util.concurrent.Uninterruptibles;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.financechain.server.store.database.StorageException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.jspecify.annotations.Nullable;

/**
 * Fills a store with recorded transactions, for an audit, a restore or a migration. One group is
 * committed on another thread while the next is applied.
 */
public final class Loader implements AutoCloseable {
  private final Store store;
  private final Replayer replayer;
  private final ExecutorService committer =
      Executors.newSingleThreadExecutor(
          new ThreadFactoryBuilder().setNameFormat("loader").setDaemon(true).build());
  private @Nullable CompletableFuture<Group> underWay;
  private View view;

  /** The store stays the caller's to close afterwards. */
  public Loader(Store store) {
    this.store = store;
    this.view = store.view();
    this.replayer = new Replayer(store, this::view);
  }

  public Replayer replayer() {
    return replayer;
  }

  /**
   * Returns a view that lacks at most two groups: the one under way, and the one that is filling.
   */
  public View view() {
    return view;
  }

  /** Begins to commit the group that was filling, if it is full; and returns whether it was. */
  @CanIgnoreReturnValue
  public boolean commitIfFull() {
    if (!replayer.isFull()) {
      return false;
    }
    commit();
    return true;
  }

  /** Returns a view of all that was applied. It is good until the next commit. */
  @CanIgnoreReturnValue
  public View flush() {
    commit();
    awaitCommit();
    return view;
  }

  @Override
  public void close() {
    committer.shutdown();
    Uninterruptibles.awaitTerminationUninterruptibly(committer);
    view.close();
  }

  private void commit() {
    awaitCommit();
    Group group = replayer.take();
    underWay =
        CompletableFuture.supplyAsync(
            () -> {
              if (!group.isEmpty()) {
                store.commit(group);
              }
              return group;
            },
            committer);
  }

  private void awaitCommit() {
    if (underWay == null) {
      return;
    }
    Group group = StorageException.await(underWay);
    underWay = null;
    View next = store.view();
    view.close();
    view = next;
    replayer.stored(group);
  }
}
