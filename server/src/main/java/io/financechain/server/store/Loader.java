package io.financechain.server.store;

import com.google.common.collect.Iterables;
import com.google.common.util.concurrent.ThreadFactoryBuilder;
import com.google.common.util.concurrent.Uninterruptibles;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import com.google.protobuf.ByteString;
import io.financechain.server.store.database.StorageException;
import io.financechain.server.wire.Recorded;
import java.util.List;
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
  private List<Entries> entriesUnderWay = List.of();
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

  /** Returns a transaction that has been applied, whether or not the view has it. */
  public Recorded applied(long sequence) {
    for (Entries entries : Iterables.concat(entriesUnderWay, replayer.filling())) {
      if (sequence >= entries.firstSequence() && sequence <= entries.lastSequence()) {
        // A copy, since the buffers will be used again.
        return Recorded.parse(
            ByteString.copyFrom(
                entries.record((int) (sequence - entries.firstSequence())).toByteArray()));
      }
    }
    return Recorded.parse(view.journal().encoded(sequence));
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
    entriesUnderWay = group.entries();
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
    entriesUnderWay = List.of();
    View next = store.view();
    view.close();
    view = next;
    replayer.stored(group);
  }
}
