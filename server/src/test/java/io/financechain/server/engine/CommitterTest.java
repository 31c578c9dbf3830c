package io.financechain.server.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.financechain.format.Proposals;
import io.financechain.server.Items;
import io.financechain.server.ledger.Key;
import io.financechain.server.ledger.KeyUse;
import io.financechain.server.ledger.MemoryLedger;
import io.financechain.server.store.Entry;
import io.financechain.server.store.Group;
import io.financechain.server.store.StorageException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class CommitterTest {
  @Test
  void itWritesOnlyAGaplessPrefixAndNoRefusalBeforeWhatItSaw() throws InterruptedException {
    MemoryLedger ledger = new MemoryLedger();
    IntStream.range(0, 3)
        .forEach(i -> ledger.run(Proposals.of(Items.deposit("a" + i, "1")).build()));
    List<Entry> entries = ledger.journal.stream().map(Entry::new).toList();
    BlockingQueue<Group> groups = new LinkedBlockingQueue<>();
    Committer committer = new Committer(groups::add, new Progress(0), 0);
    Key key = new Key("", "k");
    Committer.Work interleaved =
        new Committer.Work(
            List.of(entries.get(0), entries.get(2)),
            List.of(new Committer.Refused(key, KeyUse.UNUSED, 2)),
            3,
            new CompletableFuture<>());
    Thread thread = new Thread(committer::run);
    thread.start();

    committer.offer(interleaved, false);
    assertThat(groups.take()).isEqualTo(new Group(entries.subList(0, 1), Map.of()));
    assertThat(interleaved.durable()).isNotDone();

    committer.offer(
        new Committer.Work(List.of(entries.get(1)), List.of(), 2, new CompletableFuture<>()), true);
    assertThat(groups.take())
        .isEqualTo(new Group(entries.subList(1, 3), Map.of(key, KeyUse.UNUSED)));
    interleaved.durable().join();
    committer.stop();
    thread.join();
  }

  @Test
  void aCallerThatWritesItselfIsTheLastIfItsWriteFails() {
    MemoryLedger ledger = new MemoryLedger();
    ledger.run(Proposals.of(Items.deposit("a", "1")).build());
    AtomicInteger writes = new AtomicInteger();
    Committer committer =
        new Committer(
            group -> {
              writes.incrementAndGet();
              throw new StorageException("the disk is full");
            },
            new Progress(0),
            0);
    Committer.Work work =
        new Committer.Work(
            List.of(new Entry(ledger.journal.get(0))), List.of(), 1, new CompletableFuture<>());

    assertThatThrownBy(() -> committer.offer(work, true)).hasMessage("the disk is full");
    committer.offer(new Committer.Work(List.of(), List.of(), 1, new CompletableFuture<>()), true);

    assertThat(writes).hasValue(1);
    assertThat(work.durable()).isNotDone();
  }
}
