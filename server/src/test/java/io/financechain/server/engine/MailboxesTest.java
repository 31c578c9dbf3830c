package io.financechain.server.engine;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.util.concurrent.Uninterruptibles;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class MailboxesTest {
  private final ExecutorService pool = Executors.newFixedThreadPool(4);
  private final Queue<Throwable> failures = new ConcurrentLinkedQueue<>();
  private final Mailboxes mailboxes = new Mailboxes(pool, failures::add);

  @AfterEach
  void stop() {
    pool.shutdownNow();
  }

  @Test
  void turnsOfOneMailboxRunAloneAndInOrder() throws InterruptedException {
    int turns = 50_000;
    Random random = new Random(1);
    List<Mailboxes.Mailbox> boxes = Stream.generate(Mailboxes.Mailbox::new).limit(12).toList();
    Map<Mailboxes.Mailbox, List<Integer>> joined = new HashMap<>();
    Map<Mailboxes.Mailbox, List<Integer>> ran = new HashMap<>();
    boxes.forEach(box -> ran.put(box, new ArrayList<>()));
    CountDownLatch done = new CountDownLatch(turns);
    for (int i = 0; i < turns; i++) {
      int turn = i;
      List<Mailboxes.Mailbox> mine =
          random
              .ints(1 + random.nextInt(3), 0, boxes.size())
              .distinct()
              .mapToObj(boxes::get)
              .toList();
      mine.forEach(box -> joined.computeIfAbsent(box, unused -> new ArrayList<>()).add(turn));
      mailboxes.submit(
          mine,
          random.nextBoolean(),
          () -> {
            mine.forEach(box -> ran.get(box).add(turn));
            done.countDown();
          });
    }
    done.await();
    assertThat(ran).isEqualTo(joined);
  }

  @Test
  void aBusyAccountHoldsUpOnlyItsOwnTurnsAndALongQueueNeedsNoStack() throws InterruptedException {
    Mailboxes.Mailbox hot = new Mailboxes.Mailbox();
    CountDownLatch gate = new CountDownLatch(1);
    CountDownLatch queued = new CountDownLatch(200_000);
    CountDownLatch other = new CountDownLatch(1);
    mailboxes.submit(List.of(hot), false, () -> Uninterruptibles.awaitUninterruptibly(gate));
    IntStream.range(0, 200_000)
        .forEach(i -> mailboxes.submit(List.of(hot), true, queued::countDown));
    mailboxes.submit(List.of(new Mailboxes.Mailbox()), false, other::countDown);

    other.await();
    assertThat(queued.getCount()).isEqualTo(200_000);
    gate.countDown();
    queued.await();
    assertThat(failures).isEmpty();
  }

  @Test
  void aTurnThatThrowsHandsOn() {
    Mailboxes.Mailbox box = new Mailboxes.Mailbox();
    CompletableFuture<String> next = new CompletableFuture<>();
    mailboxes.submit(
        List.of(box),
        false,
        () -> {
          throw new IllegalStateException("broken");
        });
    mailboxes.submit(List.of(box), true, () -> next.complete("ran"));
    assertThat(next.join()).isEqualTo("ran");
    assertThat(failures).extracting(Throwable::getMessage).containsExactly("broken");
  }
}
