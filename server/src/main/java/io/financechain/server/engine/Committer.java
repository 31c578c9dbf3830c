package io.financechain.server.engine;

import com.google.common.util.concurrent.Uninterruptibles;
import io.financechain.server.store.Group;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;

/**
 * The one writer. It takes all that the turns have applied, makes it durable in one write, and only
 * then lets their replies go. There is no timer: the slower the disk, the larger the groups.
 */
final class Committer {
  private static final CompletableFuture<Void> STOP = new CompletableFuture<>();

  private final Supplier<Group> applied;
  private final Engine.CommitLog log;
  private final Progress progress;

  /** The turns that have finished. Bounded by admission. */
  private final BlockingQueue<CompletableFuture<Void>> inbox = new LinkedBlockingQueue<>();

  private final ReentrantLock writing = new ReentrantLock();

  /** Guarded by the lock. */
  private boolean stopped;

  /** The supplier gives all that was applied or refused since it was last asked. */
  Committer(Supplier<Group> applied, Engine.CommitLog log, Progress progress) {
    this.applied = applied;
    this.log = log;
    this.progress = progress;
  }

  /**
   * Hears that a turn has finished.
   *
   * @param durable to complete once all that the turn did and saw is
   * @param mayWrite whether the caller has nothing better to do than to write it. That saves waking
   *     a thread, which takes as long as a fast disk's sync.
   */
  void offer(CompletableFuture<Void> durable, boolean mayWrite) {
    if (mayWrite && writing.tryLock()) {
      try {
        write(List.of(durable));
      } finally {
        writing.unlock();
      }
    } else {
      inbox.add(durable);
    }
  }

  /** Makes {@link #run} return after the write that is under way, dropping what is not written. */
  void stop() {
    inbox.add(STOP);
  }

  /** Runs until stopped, or throws when a write fails. */
  void run() {
    List<CompletableFuture<Void>> finished = new ArrayList<>();
    for (boolean more = true; more; finished.clear()) {
      finished.add(Uninterruptibles.takeUninterruptibly(inbox));
      writing.lock();
      try {
        inbox.drainTo(finished);
        write(finished);
        more = !stopped;
      } finally {
        writing.unlock();
      }
    }
  }

  /**
   * The group is taken after these turns finished, so it or an earlier one has all that they saw.
   */
  private void write(List<CompletableFuture<Void>> finished) {
    for (CompletableFuture<Void> durable : finished) {
      stopped |= durable == STOP;
    }
    if (stopped) {
      return;
    }
    // Nothing may be written after a write that throws.
    stopped = true;
    Group group = applied.get();
    if (!group.isEmpty()) {
      log.commit(group);
      progress.advanceBy(group.transactionCount());
      group.recycle();
    }
    stopped = false;
    finished.forEach(durable -> durable.complete(null));
  }
}
