package io.financechain.server.cluster.raft;

import com.google.common.util.concurrent.Uninterruptibles;
import io.financechain.server.store.DiskWatch;
import java.time.Duration;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.ratis.server.RaftServer;
import org.apache.ratis.server.raftlog.RaftLog;
import org.jspecify.annotations.Nullable;

/**
 * Times Ratis's writes for one group. Ratis does not say when one is under way, so another thread
 * waits for it, and that wait is timed.
 */
public final class LogWatch implements AutoCloseable {
  private static final Duration PAUSE = Duration.ofMillis(50);

  private final DiskWatch.Timer timer;
  private final Executor threads;
  private final AtomicBoolean waiting = new AtomicBoolean();

  public LogWatch(DiskWatch.Timer timer, Executor threads) {
    this.timer = timer;
    this.threads = threads;
  }

  /** Begins a wait, unless one is under way. It does not block. */
  public void look(RaftServer.Division group) {
    if (waiting.compareAndSet(false, true)) {
      threads.execute(
          () -> {
            try {
              timer.time(() -> awaitAWrite(group));
            } finally {
              waiting.set(false);
            }
          });
    }
  }

  public @Nullable String stall() {
    return timer.stall();
  }

  @Override
  public void close() {
    timer.close();
  }

  private static void awaitAWrite(RaftServer.Division group) {
    RaftLog log;
    // Ratis holds this lock while it syncs a vote.
    synchronized (group) {
      log = group.getRaftLog();
    }
    long synced = log.getFlushIndex();
    while (group.getInfo().isAlive()
        && log.getNextIndex() - 1 > synced
        && log.getFlushIndex() == synced) {
      Uninterruptibles.sleepUninterruptibly(PAUSE);
    }
  }
}
