package io.financechain.client;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntConsumer;

/**
 * Completes the futures of one call's writes, in turn. That runs users' callbacks, and one of those
 * may wait for a later write of the same call. So when one blocks, another thread takes over the
 * rest.
 */
final class Completions {
  private static final Executor SOON =
      CompletableFuture.delayedExecutor(20, TimeUnit.MILLISECONDS, Runnable::run);

  private final int count;
  private final IntConsumer complete;
  private final Runnable onDone;
  private final AtomicInteger next = new AtomicInteger();

  private Completions(int count, IntConsumer complete, Runnable onDone) {
    this.count = count;
    this.complete = complete;
    this.onDone = onDone;
  }

  static void run(int count, IntConsumer complete, Runnable onDone) {
    Completions completions = new Completions(count, complete, onDone);
    if (count > 1) {
      completions.watchFrom(0);
    }
    completions.drain();
  }

  private void drain() {
    int index = next.getAndIncrement();
    for (; index < count; index = next.getAndIncrement()) {
      complete.accept(index);
    }
    if (index == count) {
      onDone.run();
    }
  }

  private void watchFrom(int seen) {
    SOON.execute(
        () -> {
          int now = next.get();
          if (now <= count) {
            watchFrom(now);
            if (now == seen) {
              Background.THREADS.execute(this::drain);
            }
          }
        });
  }
}
