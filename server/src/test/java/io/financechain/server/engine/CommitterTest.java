package io.financechain.server.engine;

import static org.assertj.core.api.Assertions.assertThat;

import io.financechain.format.Proposals;
import io.financechain.server.Items;
import io.financechain.server.ledger.Group;
import io.financechain.server.ledger.Key;
import io.financechain.server.ledger.KeyUse;
import io.financechain.server.ledger.MemoryLedger;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class CommitterTest {
  @Test
  void itWritesOnlyAGaplessPrefixAndNoRefusalBeforeWhatItSaw() throws InterruptedException {
    MemoryLedger ledger = new MemoryLedger();
    IntStream.range(0, 3)
        .forEach(i -> ledger.run(Proposals.of(Items.deposit("a" + i, "1")).build()));
    BlockingQueue<Group> groups = new LinkedBlockingQueue<>();
    Committer committer = new Committer(groups::add, new Progress(0), 0);
    Key key = new Key("", "k");
    Committer.Work interleaved =
        new Committer.Work(
            List.of(ledger.journal.get(0), ledger.journal.get(2)),
            List.of(new Committer.Refused(key, KeyUse.UNUSED, 2)),
            3,
            new CompletableFuture<>());
    Thread thread = new Thread(committer::run);
    thread.start();

    committer.offer(interleaved);
    assertThat(groups.take()).isEqualTo(new Group(ledger.journal.subList(0, 1), Map.of()));
    assertThat(interleaved.durable()).isNotDone();

    committer.offer(
        new Committer.Work(
            List.of(ledger.journal.get(1)), List.of(), 2, new CompletableFuture<>()));
    assertThat(groups.take())
        .isEqualTo(new Group(ledger.journal.subList(1, 3), Map.of(key, KeyUse.UNUSED)));
    interleaved.durable().join();
    committer.stop();
    thread.join();
  }
}
