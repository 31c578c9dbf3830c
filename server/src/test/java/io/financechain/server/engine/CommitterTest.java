package io.financechain.server.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.financechain.server.ledger.Key;
import io.financechain.server.ledger.KeyUse;
import io.financechain.server.store.Group;
import io.financechain.server.store.database.StorageException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class CommitterTest {
  private static final Group REFUSAL =
      new Group(List.of(), Map.of(new Key("", "k"), KeyUse.UNUSED));

  @Test
  void aTurnThatFinishesDuringAWriteWaitsForTheNext() throws InterruptedException {
    Semaphore writing = new Semaphore(0);
    Semaphore synced = new Semaphore(0);
    Committer committer =
        new Committer(
            () -> REFUSAL,
            group -> {
              writing.release();
              synced.acquireUninterruptibly();
            },
            new Progress(0));
    CompletableFuture<Void> first = new CompletableFuture<>();
    CompletableFuture<Void> second = new CompletableFuture<>();
    Thread thread = new Thread(committer::run);
    thread.start();

    committer.offer(first, false);
    writing.acquire();
    committer.offer(second, true);
    assertThat(first).isNotDone();
    synced.release();
    writing.acquire();

    assertThat(first).isDone();
    assertThat(second).isNotDone();
    synced.release();
    second.join();
    committer.stop();
    thread.join();
  }

  @Test
  void aCallerThatWritesItselfIsTheLastIfItsWriteFails() {
    AtomicInteger writes = new AtomicInteger();
    Committer committer =
        new Committer(
            () -> REFUSAL,
            group -> {
              writes.incrementAndGet();
              throw new StorageException("the disk is full");
            },
            new Progress(0));
    CompletableFuture<Void> first = new CompletableFuture<>();
    CompletableFuture<Void> second = new CompletableFuture<>();

    assertThatThrownBy(() -> committer.offer(first, true)).hasMessage("the disk is full");
    committer.offer(second, true);

    assertThat(writes).hasValue(1);
    assertThat(List.of(first, second)).noneMatch(CompletableFuture::isDone);
  }
}
