package io.financechain.load.drivers;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.locks.LockSupport;

/** Serves the sockets of one phase. What callers write between two turns leaves together. */
final class EventLoop implements AutoCloseable {
  private static final long MILLISECOND = 1_000_000;
  private static final long NAP_NANOS = 50_000;

  final Selector selector;

  /** All reads and writes pass through it. */
  final ByteBuffer transit = ByteBuffer.allocateDirect(256 * 1024);

  private final Queue<Link> unflushed = new ArrayDeque<>();
  private final Queue<Runnable> tasks = new ConcurrentLinkedQueue<>();

  EventLoop() throws IOException {
    selector = Selector.open();
  }

  void flushSoon(Link link) {
    unflushed.add(link);
  }

  /** Has the loop's thread run a task. Any thread may call this. */
  void execute(Runnable task) {
    tasks.add(task);
    selector.wakeup();
  }

  /** Sends what is written, and handles what comes, for which it waits so long at most. */
  void turn(long waitNanos) throws IOException {
    boolean failed = false;
    for (Link link = unflushed.poll(); link != null; link = unflushed.poll()) {
      failed |= !link.flush();
    }
    if (!failed && waitNanos >= MILLISECOND) {
      selector.select(EventLoop::serve, waitNanos / MILLISECOND);
    } else if (selector.selectNow(EventLoop::serve) == 0) {
      // A selector counts in milliseconds, which is too coarse for a schedule.
      LockSupport.parkNanos(Math.min(waitNanos, NAP_NANOS));
    }
    for (Runnable task = tasks.poll(); task != null; task = tasks.poll()) {
      task.run();
    }
  }

  @Override
  public void close() throws IOException {
    selector.close();
  }

  private static void serve(SelectionKey key) {
    ((Link) key.attachment()).serve();
  }
}
