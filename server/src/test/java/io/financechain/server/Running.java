package io.financechain.server;

import java.util.concurrent.CompletableFuture;

/** A command that lasts until it is stopped, on a thread of this process. */
public class Running implements AutoCloseable {
  private final CompletableFuture<Cli> result = new CompletableFuture<>();
  private final Thread thread;

  public Running(Object... words) {
    this.thread = new Thread(() -> result.complete(Cli.run(words)));
    thread.setUncaughtExceptionHandler((dead, cause) -> result.completeExceptionally(cause));
    thread.start();
  }

  public boolean isDone() {
    return result.isDone();
  }

  /** Waits until it has stopped by itself. */
  public Cli end() {
    TestServer.await(result::isDone);
    return result.join();
  }

  @Override
  public void close() {
    thread.interrupt();
    result.join();
  }
}
