package io.financechain.server.shares;

import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import org.jspecify.annotations.Nullable;

/**
 * Has holders take turns on a pool of threads. Each has fewer tasks in the pool than that has
 * threads, and the rest wait in a line of its own. So one holder's backlog delays no other.
 */
public final class FairPool {
  private final Executor pool;
  private final int tasksEach;

  // Guarded by this.
  private final Map<Holder, Line> lines = new HashMap<>();

  private static final class Line {
    final Queue<Runnable> waiting = new ArrayDeque<>(0);
    int inPool;
  }

  public FairPool(Executor pool, int threads) {
    this.pool = pool;
    this.tasksEach = Math.max(1, threads - 1);
  }

  public Executor of(Holder holder) {
    return holder.isAnyone() ? pool : task -> add(holder, task);
  }

  private void add(Holder holder, Runnable task) {
    Line line;
    synchronized (this) {
      line = lines.computeIfAbsent(holder, first -> new Line());
      if (line.inPool == tasksEach) {
        line.waiting.add(task);
        return;
      }
      line.inPool++;
    }
    pool.execute(() -> run(holder, line, task));
  }

  private void run(Holder holder, Line line, Runnable task) {
    try {
      task.run();
    } finally {
      Runnable next = next(holder, line);
      if (next != null) {
        try {
          pool.execute(() -> run(holder, line, next));
        } catch (RejectedExecutionException e) {
          // A pool is shut down only after its calls have ended, so nobody waits for the rest.
        }
      }
    }
  }

  private synchronized @Nullable Runnable next(Holder holder, Line line) {
    Runnable next = line.waiting.poll();
    if (next == null && --line.inPool == 0) {
      lines.remove(holder);
    }
    return next;
  }
}
