package io.financechain.server;

import static org.assertj.core.api.Assertions.assertThat;

import io.financechain.server.store.folder.LedgerFolder;
import io.financechain.v1.Checkpoint;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;

/** The command `follow`, on a thread of this process. */
public final class Following implements AutoCloseable {
  private final Path data;
  private final CompletableFuture<Cli> result = new CompletableFuture<>();
  private final Thread thread;

  public Following(String servers, Path data, String verifierKey) {
    this.data = data;
    this.thread =
        new Thread(
            () ->
                result.complete(
                    Cli.run("follow", "--server", servers, "--data", data, "--key", verifierKey)));
    thread.setUncaughtExceptionHandler((dead, cause) -> result.completeExceptionally(cause));
    thread.start();
  }

  /** Returns once the copy has stored so many transactions. */
  public void await(long size) {
    LedgerFolder folder = new LedgerFolder(data.resolve("ledgers/default"));
    TestServer.await(
        () -> {
          assertThat(result.getNow(null)).as("it has ended").isNull();
          Checkpoint kept = folder.keptCheckpoint();
          return kept != null && kept.getSize() >= size;
        });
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
