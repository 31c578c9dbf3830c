package io.financechain.server.cluster.raft;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.financechain.server.store.v1.EntryRecord;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.Test;

class TermTest {
  private record Logged(PendingEntry pending, CompletableFuture<Boolean> counted) {}

  private final BlockingQueue<Logged> log = new LinkedBlockingQueue<>();
  private final Term term =
      new Term(
          7,
          pending -> {
            Logged logged = new Logged(pending, new CompletableFuture<>());
            log.add(logged);
            return logged.counted();
          },
          task -> new Thread(task).start());

  @Test
  void aReadNeverRestsOnABarrierThatWasLoggedBeforeIt() throws InterruptedException {
    CompletableFuture<Void> early = term.confirm();
    Logged first = log.take();
    List<CompletableFuture<Void>> late = List.of(term.confirm(), term.confirm());

    first.counted().complete(true);
    Logged second = log.take();

    assertThat(early).isCompleted();
    assertThat(late).noneMatch(CompletableFuture::isDone);
    assertThat(second.pending().entry().getTerm()).isEqualTo(7);
    second.counted().complete(true);
    late.forEach(CompletableFuture::join);
    assertThat(log).isEmpty();
  }

  @Test
  void afterAnEntryThatDidNotCountNothingMoreIsLogged() throws InterruptedException {
    CompletableFuture<Void> read = term.confirm();
    log.take().counted().complete(false);

    assertThatThrownBy(read::join).hasMessageContaining("the leader changed");
    assertThatThrownBy(() -> term.commit(EntryRecord.newBuilder(), null))
        .hasMessageContaining("outcome is unknown");
    assertThat(log).isEmpty();
  }
}
