package io.financechain.server.sdk;

import static io.financechain.server.Items.deposit;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import io.financechain.client.LedgerClient;
import io.financechain.client.NotAllowedException;
import io.financechain.client.NotFoundException;
import io.financechain.client.Outcome;
import io.financechain.client.OutcomeUnknownException;
import io.financechain.client.Receipt;
import io.financechain.client.RefusedException;
import io.financechain.client.Transaction;
import io.financechain.client.UnavailableException;
import io.financechain.client.Write;
import io.financechain.server.SlowDisk;
import io.financechain.server.TestServer;
import io.financechain.v1.BatchRequest;
import io.financechain.v1.BatchResponse;
import io.financechain.v1.ErrorReason;
import io.financechain.v1.LedgerServiceGrpc;
import io.financechain.v1.ResetResponse;
import io.grpc.netty.shaded.io.grpc.netty.NettyServerBuilder;
import io.grpc.stub.StreamObserver;
import java.io.IOException;
import java.math.BigDecimal;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The SDK while replies are lost, the server is away or slow, or the client is closed. */
class RetriesTest {
  private static final BigDecimal ONE = BigDecimal.ONE;

  @RegisterExtension final TestServer server = new TestServer();

  @RegisterExtension final SlowDisk disk = new SlowDisk();

  private Proxy proxy() throws IOException {
    return new Proxy(server.server().grpcAddress().getPort());
  }

  @Test
  void throughAProxyThatDropsRepliesTenThousandTransfersApplyOnce() throws IOException {
    server.write(deposit("payer", "1000000"));
    List<Receipt> receipts = new ArrayList<>();
    try (Proxy proxy = proxy();
        LedgerClient ledger =
            LedgerClient.builder(proxy.address()).timeout(Duration.ofMinutes(2)).build()) {
      Random random = new Random(1);
      proxy.drops = () -> random.nextInt(4) == 0;
      for (int round = 0; round < 50; round++) {
        IntStream.range(0, 200)
            .mapToObj(i -> ledger.transferAsync("payer", "payee" + i, ONE))
            .toList()
            .forEach(receipt -> receipts.add(receipt.join()));
      }
      assertThat(proxy.dropped).hasValueGreaterThan(10);
    }

    assertThat(receipts).anyMatch(Receipt::replayed);
    assertThat(receipts.stream().mapToLong(Receipt::sequence).sorted().toArray())
        .isEqualTo(LongStream.rangeClosed(2, 10_001).toArray());
    assertThat(server.ledger().getSequence()).isEqualTo(10_001);
    assertThat(server.accounts())
        .hasSize(201)
        .allMatch(
            account ->
                account
                    .getBalance()
                    .equals(account.getAccountId().equals("payer") ? "990000.00" : "50.00"));
  }

  @Test
  void aWriteWhoseRepliesAreAllLostIsUnknownAndItsKeySettlesIt() throws IOException {
    try (Proxy proxy = proxy();
        LedgerClient ledger =
            LedgerClient.builder(proxy.address()).timeout(Duration.ofSeconds(2)).build()) {
      ledger.deposit("a", ONE);
      proxy.drops = () -> true;
      OutcomeUnknownException unknown =
          catchThrowableOfType(OutcomeUnknownException.class, () -> ledger.deposit("a", ONE));

      proxy.drops = () -> false;
      assertThat(unknown).hasMessageContaining(unknown.idempotencyKey());
      assertThat(ledger.submit(Write.deposit("a", ONE).key(unknown.idempotencyKey())).balance("a"))
          .isEqualTo("2.00");
    }
  }

  @Test
  void aStoppedServerIsTriedUntilTheDeadlineAndNothingIsInDoubt() {
    try (LedgerClient ledger = server.clientBuilder().timeout(Duration.ofSeconds(1)).build()) {
      server.stop();
      long start = System.nanoTime();

      assertThatThrownBy(() -> ledger.deposit("a", ONE))
          .isInstanceOf(UnavailableException.class)
          .hasMessageContaining("no answer from");

      // The upper bound only tells this deadline from the default one.
      assertThat(Duration.ofNanos(System.nanoTime() - start))
          .isBetween(Duration.ofMillis(990), Duration.ofSeconds(15));
    }
  }

  @Test
  void aRefusalOfTheRetryBeforeItsKeyLeavesTheFirstAttemptInDoubt() throws IOException {
    server.askForTokens(TestServer.caller("app", "deposit"));
    try (Proxy proxy = proxy();
        LedgerClient ledger =
            LedgerClient.builder(proxy.address())
                .token(() -> proxy.dropped.get() == 0 ? "app" : "expired")
                .build()) {
      ledger.deposit("a", ONE);
      proxy.drops = () -> proxy.dropped.get() == 0;

      assertThatThrownBy(() -> ledger.deposit("a", ONE))
          .isInstanceOf(OutcomeUnknownException.class)
          .hasCauseInstanceOf(NotAllowedException.class);
    }
  }

  @Test
  void aResetWhoseReplyIsLostResetsOnceAndIsNotCalledRefused() throws IOException {
    server.write(deposit("a", "1"));
    try (Proxy proxy = proxy();
        LedgerClient ledger = LedgerClient.connect(proxy.address())) {
      proxy.drops =
          () -> proxy.dropped.get() == 0 && Files.exists(server.data().resolve("archive"));

      ResetResponse reset = ledger.reset();

      assertThat(proxy.dropped).hasValue(1);
      assertThat(reset.getLedgerId()).isEqualTo(server.ledger().getLedgerId());
    }
  }

  @Test
  void aShedWriteIsTriedAgain() {
    server.inFlightBytes = 1;
    server.restart();
    disk.stall(server);
    try (LedgerClient ledger = server.clientBuilder().build()) {
      CompletableFuture<Receipt> first = ledger.depositAsync("a", ONE);
      disk.syncing.acquireUninterruptibly();
      CompletableFuture<Receipt> shed = ledger.depositAsync("a", ONE);
      TestServer.await(
          () -> server.metric("calls_seconds_count{call=\"Batch\",outcome=\"OVERLOADED\"}") >= 2);
      disk.free();

      assertThat(List.of(first.join().sequence(), shed.join().sequence())).containsExactly(1L, 2L);
    }
  }

  @Test
  void writesThatOverlapShareCallsAndOneAloneWaitsForNone() {
    disk.stall(server);
    try (LedgerClient ledger = server.clientBuilder().build()) {
      List<CompletableFuture<Receipt>> writes =
          new ArrayList<>(List.of(ledger.depositAsync("a", ONE)));
      disk.syncing.acquireUninterruptibly();
      IntStream.range(0, 999).forEach(i -> writes.add(ledger.depositAsync("a", ONE)));
      CompletableFuture<Receipt> bad = ledger.withdrawAsync("nobody", ONE);
      disk.free();
      writes.forEach(CompletableFuture::join);

      assertThatThrownBy(bad::join).hasCauseInstanceOf(NotFoundException.class);
      assertThat(server.metric("calls_seconds_count{call=\"Batch\",outcome=\"OK\"}"))
          .isBetween(3.0, 4.0);
      assertThat(server.balance("a")).isEqualTo("1000.00");
    }
  }

  @Test
  void aCallbackMayWaitForALaterWriteOfItsOwnBatch() {
    disk.stall(server);
    try (LedgerClient ledger = server.clientBuilder().build()) {
      List<CompletableFuture<Receipt>> writes =
          IntStream.range(0, 10).mapToObj(i -> ledger.depositAsync("a", ONE)).toList();
      CompletableFuture<Long> waited =
          writes.get(5).thenApply(receipt -> writes.get(9).join().sequence() - receipt.sequence());
      disk.free();

      assertThat(waited.join()).isEqualTo(4);
    }
  }

  @Test
  void aSupplierOfTokensThatThrowsLeavesNoWriteHanging() {
    try (LedgerClient ledger =
        server
            .clientBuilder()
            .waitForServer(false)
            .token(
                () -> {
                  throw new AssertionError("no token");
                })
            .build()) {
      List<CompletableFuture<Receipt>> writes =
          IntStream.range(0, 16_000).mapToObj(i -> ledger.reverseAsync(1)).toList();

      assertThat(writes)
          .allMatch(
              write -> catchThrowable(write::join).getCause() instanceof UnavailableException);
    }
  }

  @Test
  void aStatusWithNoReasonLeavesAWriteInDoubt() throws IOException {
    io.grpc.Server proxy =
        NettyServerBuilder.forAddress(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0))
            .addService(
                new LedgerServiceGrpc.LedgerServiceImplBase() {
                  @Override
                  public void batch(BatchRequest request, StreamObserver<BatchResponse> reply) {
                    reply.onError(io.grpc.Status.DATA_LOSS.asException());
                  }
                })
            .build()
            .start();
    try (LedgerClient ledger = LedgerClient.connect("127.0.0.1:" + proxy.getPort())) {
      assertThatThrownBy(() -> ledger.deposit("a", ONE))
          .isInstanceOf(OutcomeUnknownException.class);
    } finally {
      proxy.shutdownNow();
    }
  }

  @Test
  void closingFinishesWhatItCan() {
    LedgerClient ledger = server.clientBuilder().build();
    List<CompletableFuture<Receipt>> writes =
        IntStream.range(0, 2000).mapToObj(i -> ledger.depositAsync("a", ONE)).toList();

    ledger.close();

    assertThat(writes).allSatisfy(write -> assertThat(write).isCompleted());
    assertThatThrownBy(() -> ledger.deposit("a", ONE))
        .isInstanceOf(UnavailableException.class)
        .hasMessageContaining("closed");
  }

  @Test
  void closingFailsTheRestAndSaysWhichMayHaveBeenApplied() {
    disk.stall(server);
    LedgerClient ledger = server.clientBuilder().build();
    ledger.ledger();
    CompletableFuture<Void> watch = ledger.watchAsync(0, transaction -> {});
    List<CompletableFuture<Receipt>> writes =
        IntStream.range(0, 500).mapToObj(i -> ledger.depositAsync("a", ONE)).toList();
    CompletableFuture<List<Outcome>> batch = ledger.batchAsync(List.of(Write.deposit("b", ONE)));
    TestServer.await(() -> server.metric("queue_depth{ledger=\"default\"}") == 4);

    ledger.close();

    assertThat(writes).allMatch(CompletableFuture::isCompletedExceptionally);
    assertThat(
            writes.stream()
                .map(write -> catchThrowable(write::join).getCause())
                .collect(Collectors.groupingBy(Throwable::getClass, Collectors.counting())))
        .isEqualTo(Map.of(OutcomeUnknownException.class, 3L, UnavailableException.class, 497L));
    assertThat(batch.getNow(null).get(0).failure())
        .containsInstanceOf(OutcomeUnknownException.class);
    watch.join();
    disk.free();
    server.restart();
    assertThat(server.balance("a")).isEqualTo("3.00");
  }

  @Test
  void aWatchGoesOnOverCutsAndRestartsButNotOverAReset() throws IOException {
    try (Proxy proxy = proxy();
        LedgerClient ledger = LedgerClient.connect(proxy.address());
        Stream<Transaction> watch = ledger.watch(0)) {
      Iterator<Transaction> seen = watch.iterator();
      Random random = new Random(1);
      proxy.drops = () -> random.nextInt(5) == 0;
      for (int round = 0; round < 3; round++) {
        server.batch(Collections.nCopies(700, deposit("a", "1")));
        for (long sequence = 700L * round + 1; sequence <= 700L * (round + 1); sequence++) {
          assertThat(seen.next().sequence()).isEqualTo(sequence);
        }
        server.restartOnItsPort();
      }
      server.http("POST", "/reset", "");

      assertThat(catchThrowableOfType(RefusedException.class, seen::next).reason())
          .isEqualTo(ErrorReason.LEDGER_ID_MISMATCH);
    }
  }
}
