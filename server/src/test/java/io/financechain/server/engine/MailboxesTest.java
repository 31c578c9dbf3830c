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

  private static AccountExecutor account() {
    return new AccountExecutor("a", null);
  }

  private void submit(List<AccountExecutor> accounts, boolean brief, Runnable work) {
    Mailboxes.Turn turn = mailboxes.nextTurn();
    accounts.forEach(account -> account.join(turn));
    mailboxes.start(turn, brief, work);
  }

  @AfterEach
  void stop() {
    pool.shutdownNow();
  }

  @Test
  void turnsOfOneMailboxRunAloneAndInOrder() throws InterruptedException {
    int turns = 50_000;
    Random random = new Random(1);
    List<AccountExecutor> boxes = Stream.generate(MailboxesTest::account).limit(12).toList();
    Map<AccountExecutor, List<Integer>> joined = new HashMap<>();
    Map<AccountExecutor, List<Integer>> ran = new HashMap<>();
    boxes.forEach(box -> ran.put(box, new ArrayList<>()));
    CountDownLatch done = new CountDownLatch(turns);
    for (int i = 0; i < turns; i++) {
      int turn = i;
      List<AccountExecutor> mine =
          random
              .ints(1 + random.nextInt(3), 0, boxes.size())
              .distinct()
              .mapToObj(boxes::get)
              .toList();
      mine.forEach(box -> joined.computeIfAbsent(box, unused -> new ArrayList<>()).add(turn));
      submit(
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
    AccountExecutor hot = account();
    CountDownLatch gate = new CountDownLatch(1);
    CountDownLatch queued = new CountDownLatch(200_000);
    CountDownLatch other = new CountDownLatch(1);
    submit(List.of(hot), false, () -> Uninterruptibles.awaitUninterruptibly(gate));
    IntStream.range(0, 200_000).forEach(i -> submit(List.of(hot), true, queued::countDown));
    submit(List.of(account()), false, other::countDown);

    other.await();
    assertThat(queued.getCount()).isEqualTo(200_000);
    gate.countDown();
    queued.await();
    assertThat(failures).isEmpty();
  }

  @Test
  void aTurnThatThrowsHandsOn() {
    AccountExecutor box = account();
    CompletableFuture<String> next = new CompletableFuture<>();
    submit(
        List.of(box),
        false,
        () -> {
          throw new IllegalStateException("broken");
        });
    submit(List.of(box), true, () -> next.complete("ran"));
    assertThat(next.join()).isEqualTo("ran");
    assertThat(failures).extracting(Throwable::getMessage).containsExactly("broken");
  }
}
