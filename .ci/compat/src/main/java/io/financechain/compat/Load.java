package io.financechain.compat;

import static com.google.common.base.Preconditions.checkState;
import static java.util.concurrent.TimeUnit.MINUTES;

import com.google.protobuf.DiscardUnknownFieldsParser;
import com.google.protobuf.InvalidProtocolBufferException;
import io.financechain.v1.BatchItem;
import io.financechain.v1.BatchRequest;
import io.financechain.v1.BatchResponse;
import io.financechain.v1.DepositRequest;
import io.financechain.v1.LedgerServiceGrpc;
import io.financechain.v1.TransferRequest;
import io.financechain.v1.WithdrawRequest;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * Batches of keyed writes from several threads, during which the server is killed. Each batch
 * deposits 100 and moves some of it. It also has a withdrawal that is refused, and would pay if
 * that were forgotten.
 */
final class Load {
  static final String LEDGER = "busy";
  static final int TRANSFERS_IN_BATCH = 250;

  /** A release writes accounts' heads every 120,000 blocks, so the folder has heads and a tail. */
  private static final int BATCHES_BEFORE_KILL = 260;

  private static final int THREADS = 4;

  private final AtomicInteger sent = new AtomicInteger();
  private final Map<Integer, BatchResponse> acknowledged = new ConcurrentHashMap<>();

  /** Returns once the server is dead. The call is answered just before the kill. */
  void runAndKill(Server server, Call last) throws InterruptedException, ExecutionException {
    Callable<Status> writer =
        () -> {
          try {
            while (true) {
              int batch = sent.getAndIncrement();
              acknowledged.put(batch, send(server, batch));
              if (batch == BATCHES_BEFORE_KILL) {
                server.send(last);
                server.kill();
              }
            }
          } catch (StatusRuntimeException e) {
            return e.getStatus();
          }
        };
    ExecutorService threads = Executors.newFixedThreadPool(THREADS);
    try {
      for (Future<Status> end : threads.invokeAll(Collections.nCopies(THREADS, writer))) {
        Status status = end.get();
        checkState(
            acknowledged.containsKey(BATCHES_BEFORE_KILL), "the load ended early: %s", status);
      }
    } finally {
      threads.shutdownNow();
    }
  }

  /** Returns how many batches were sent. They are numbered from 0. */
  int sent() {
    return sent.get();
  }

  Map<Integer, BatchResponse> acknowledged() {
    return acknowledged;
  }

  /** Sends the batch of a number, which is the same each time. */
  static BatchResponse send(Server server, int number) throws InvalidProtocolBufferException {
    BatchResponse reply =
        LedgerServiceGrpc.newBlockingStub(server.grpcClient.as(Caller.ROOT))
            .withDeadlineAfter(1, MINUTES)
            .batch(BatchRequest.newBuilder().setLedger(LEDGER).addAllItems(items(number)).build());
    return DiscardUnknownFieldsParser.wrap(BatchResponse.parser()).parseFrom(reply.toByteString());
  }

  private static List<BatchItem> items(int number) {
    Random random = new Random(Mix.SEED + number);
    String payer = "payer:" + number;
    List<BatchItem> items = new ArrayList<>();
    items.add(
        BatchItem.newBuilder()
            .setWithdraw(
                WithdrawRequest.newBuilder()
                    .setOrigin(payer)
                    .setAmount("1")
                    .setIdempotencyKey("early-" + number))
            .build());
    items.add(
        BatchItem.newBuilder()
            .setDeposit(
                DepositRequest.newBuilder()
                    .setDestination(payer)
                    .setAmount("100")
                    .setIdempotencyKey("fund-" + number))
            .build());
    for (int i = 0; i < TRANSFERS_IN_BATCH; i++) {
      String key =
          i % 2 == 0
              ? String.format(Locale.ROOT, "0190%04x-%04x-7000-8000-000000000000", number, i)
              : Long.toHexString(random.nextLong());
      items.add(
          BatchItem.newBuilder()
              .setTransfer(
                  TransferRequest.newBuilder()
                      .setOrigin(payer)
                      .setDestination(i % 50 == 0 ? "fees" : "payee:" + random.nextInt(500))
                      .setAmount("0.01")
                      .setIdempotencyKey(key))
              .build());
    }
    return items;
  }
}
