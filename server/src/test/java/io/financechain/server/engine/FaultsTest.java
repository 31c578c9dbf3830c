package io.financechain.server.engine;

import static com.google.common.base.Preconditions.checkState;
import static io.financechain.server.Items.capture;
import static io.financechain.server.Items.deposit;
import static io.financechain.server.Items.hold;
import static io.financechain.server.Items.keyed;
import static io.financechain.server.Items.withdraw;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.util.concurrent.Uninterruptibles;
import io.financechain.server.SlowDisk;
import io.financechain.server.TestServer;
import io.financechain.server.json.Json;
import io.financechain.server.ledger.AskedLeg;
import io.financechain.server.ledger.Decision;
import io.financechain.server.ledger.Rules;
import io.financechain.server.store.Store;
import io.financechain.server.store.database.StorageException;
import io.financechain.v1.BatchResult;
import io.financechain.v1.Hold;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.SocketException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What callers see while the disk is slow or broken, the rules throw, or the server stops. */
class FaultsTest {
  @RegisterExtension final TestServer server = new TestServer();
  @RegisterExtension final SlowDisk disk = new SlowDisk();

  private final Semaphore decided = new Semaphore(0);

  private void stallDisk() {
    server.decider =
        (asked, books, now) -> {
          Decision decision = Rules.decide(asked, books, now);
          decided.release();
          return decision;
        };
    disk.stall(server);
  }

  @Test
  void nothingThatRestsOnAWriteIsSaidBeforeItsSync() {
    server.write(deposit("a", "10"));
    stallDisk();
    CompletableFuture<BatchResult> write = server.send(keyed("k", withdraw("a", "10")));
    disk.syncing.acquireUninterruptibly();
    CompletableFuture<BatchResult> twin = server.send(keyed("k", withdraw("a", "10")));
    CompletableFuture<BatchResult> refusal = server.send(withdraw("a", "1"));
    decided.acquireUninterruptibly(2);

    // These round trips also give a wrong early reply its time to arrive.
    assertThat(server.balance("a")).isEqualTo("10.00");
    assertThat(server.checkpoint().getSize()).isEqualTo(1);
    assertThat(server.http("GET", "/v1/transactions?idempotency_key=k", "")).startsWith("404");
    assertThat(List.of(write, twin, refusal)).noneMatch(CompletableFuture::isDone);

    disk.free();
    assertThat(Stream.of(write, twin, refusal).map(reply -> TestServer.outcome(reply.join())))
        .containsExactly("OK", "OK", "INSUFFICIENT_FUNDS");
    assertThat(twin.join().getReceipt().getReplayed()).isTrue();
  }

  @Test
  void aHotAccountGoesOnDuringASyncAndSharesTheNext() {
    stallDisk();
    CompletableFuture<BatchResult> first = server.send(deposit("hot", "1"));
    disk.syncing.acquireUninterruptibly();
    List<CompletableFuture<BatchResult>> rest =
        Stream.generate(() -> server.send(deposit("hot", "1"))).limit(100).toList();
    decided.acquireUninterruptibly(101);
    disk.free();

    first.join();
    rest.forEach(CompletableFuture::join);
    // The last turn may still have been on its way to the committer.
    assertThat(disk.syncing.availablePermits()).isBetween(1, 2);
    assertThat(server.balance("hot")).isEqualTo("101.00");
  }

  @Test
  void aFailingDecisionHarmsNoOtherRequestAndUsesNothingUp() {
    server.decider =
        (asked, books, now) -> {
          checkState(!((AskedLeg) asked.request()).amount().equals("13"), "a fault in the rules");
          return Rules.decide(asked, books, now);
        };
    List<BatchResult> results =
        server.batch(List.of(deposit("a", "1"), keyed("k", deposit("a", "13")), deposit("a", "2")));
    assertThat(results)
        .extracting(TestServer::outcome)
        .containsExactly("OK", "INTERNAL_ERROR", "OK");

    server.decider = Rules::decide;
    assertThat(server.write(keyed("k", deposit("a", "13"))).getSequence()).isEqualTo(3);
    assertThat(server.balance("a")).isEqualTo("16.00");
  }

  @ParameterizedTest
  @CsvSource({"false, 1", "true, 1", "false, 40", "true, 40"})
  void aFailedWriteStopsTheLedgerAndARetryAppliesOnce(boolean reachedTheDisk, int loneCalls) {
    // After enough of these, the intake commits by itself.
    IntStream.range(0, loneCalls).forEach(i -> server.write(deposit("a", i == 0 ? "10" : "0")));
    server.commit =
        (store, group) -> {
          if (reachedTheDisk) {
            store.commit(group);
          }
          throw new StorageException("No space left on device");
        };
    assertThat(server.attempt(keyed("k", deposit("a", "5")))).isEqualTo("STORAGE_FAILED");

    server.commit = Store::commit;
    assertThat(server.attempt(deposit("a", "1"))).isEqualTo("STORAGE_FAILED");
    assertThat(server.http("GET", "/balance?account_id=a", "")).startsWith("503");
    assertThat(server.http("GET", "/readyz", "")).startsWith("503");
    assertThat(server.http("GET", "/healthz", "")).isEqualTo("200 OK");

    server.restart();
    assertThat(server.write(keyed("k", deposit("a", "5"))).getReplayed()).isEqualTo(reachedTheDisk);
    assertThat(server.balance("a")).isEqualTo("15.00");
  }

  @Test
  void aShedRequestDoesNothingAndKeepsItsKey() {
    server.inFlightBytes = 1;
    server.restart();
    stallDisk();
    CompletableFuture<BatchResult> first = server.send(deposit("a", "1"));
    disk.syncing.acquireUninterruptibly();
    BatchResult shed = server.send(keyed("k", deposit("a", "2"))).join();
    disk.free();
    first.join();

    assertThat(Json.print(shed)).contains("OVERLOADED", "retry_delay");
    assertThat(server.write(keyed("k", deposit("a", "3"))).getAccounts(0).getBalance())
        .isEqualTo("4.00");
  }

  @Test
  void stoppingFinishesWhatIsInFlightAtBothDoors() throws IOException {
    stallDisk();
    CompletableFuture<BatchResult> grpc = server.send(deposit("a", "1"));
    CompletableFuture<String> http =
        CompletableFuture.supplyAsync(
            () -> server.http("POST", "/event", "type=deposit&destination=b&amount=2"));
    decided.acquireUninterruptibly(2);
    int port = server.server().httpAddress().getPort();
    Thread stopping = new Thread(server.server()::close);
    stopping.start();
    while (listens(port)) {
      Thread.onSpinWait();
    }
    disk.free();

    assertThat(TestServer.outcome(grpc.join())).isEqualTo("OK");
    assertThat(http.join()).startsWith("201");
    Uninterruptibles.joinUninterruptibly(stopping);
  }

  private static boolean listens(int port) throws IOException {
    try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
      return socket.isConnected();
    } catch (SocketException e) {
      return false;
    }
  }

  @Test
  void aCaptureThatIsStampedTooLateIsRefused() {
    server.batch(List.of(deposit("a", "10"), hold("a", "b", "10", 5)));
    server.decider =
        (asked, books, now) -> {
          Decision decision = Rules.decide(asked, books, now);
          server.clock.advance(Duration.ofSeconds(5));
          return decision;
        };
    assertThat(server.attempt(capture(2, ""))).isEqualTo("HOLD_NOT_OPEN");
    assertThat(server.hold(2).getStatus()).isEqualTo(Hold.Status.EXPIRED);
  }

  @Test
  void aDueHoldIsFreedForLaterWritesEvenWhileARefusedCaptureHasIt() {
    server.batch(List.of(deposit("a", "100"), hold("a", "b", "100", 1)));
    stallDisk();
    CompletableFuture<BatchResult> capture = server.send(keyed("k", capture(2, "101")));
    disk.syncing.acquireUninterruptibly();
    server.clock.advance(Duration.ofSeconds(1));
    CompletableFuture<BatchResult> withdrawal = server.send(withdraw("a", "100"));
    // Round trips that need no disk, to let the withdrawal arrive.
    IntStream.range(0, 20).forEach(i -> server.http("GET", "/readyz", ""));
    disk.free();
    assertThat(TestServer.outcome(capture.join())).isEqualTo("INVALID_AMOUNT");
    assertThat(TestServer.outcome(withdrawal.join())).isEqualTo("OK");
  }
}
