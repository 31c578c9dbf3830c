package io.financechain.load.faults;

import static com.google.common.base.Preconditions.checkState;

import com.google.common.util.concurrent.Uninterruptibles;
import io.financechain.client.IdempotencyKeys;
import io.financechain.format.Limits;
import io.financechain.load.scenarios.Bank;
import io.financechain.load.servers.ServerProcess;
import io.financechain.v1.Account;
import io.financechain.v1.AdjustHoldRequest;
import io.financechain.v1.AtomicRequest;
import io.financechain.v1.BatchItem;
import io.financechain.v1.BatchRequest;
import io.financechain.v1.BatchResponse;
import io.financechain.v1.BatchResult;
import io.financechain.v1.CaptureHoldRequest;
import io.financechain.v1.DepositRequest;
import io.financechain.v1.Leg;
import io.financechain.v1.ListAccountsRequest;
import io.financechain.v1.PlaceHoldRequest;
import io.financechain.v1.PostRequest;
import io.financechain.v1.Receipt;
import io.financechain.v1.RefundRequest;
import io.financechain.v1.ReverseRequest;
import io.financechain.v1.TransferRequest;
import io.financechain.v1.VerifyChainRequest;
import io.financechain.v1.VerifyChainResponse;
import io.financechain.v1.WithdrawRequest;
import io.grpc.StatusRuntimeException;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.Random;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/** Keyed writes of many kinds, and the memory of what each was told before a kill. */
final class CrashLoad {
  private static final int ACCOUNTS = 50;
  private static final int MAX_NANOS_INTO_RUN = 100_000_000;
  private static final int WIDE_LEGS = 32;
  private static final int WIDE_ACCOUNTS = 20_000;
  private static final int CALLERS = 8;
  private static final int MAX_CALLS_BEFORE_KILL = 400;

  /** In a ledger's folder, while the server writes derived rows. */
  private static final String RUN = "index/run.new";

  private final Random random;
  private final Queue<Call> calls = new ConcurrentLinkedQueue<>();
  private long transactions;
  private long acknowledged;
  private long inDoubt;
  private int killsInWriteBehind;
  private long inDoubtButApplied;

  /** A batch, and its answer if one came. */
  private record Call(BatchRequest request, @Nullable BatchResponse answer) {}

  CrashLoad(long seed) {
    this.random = new Random(seed);
  }

  void runUntilKilled(Bank bank, ServerProcess server) throws InterruptedException {
    CountDownLatch untilKill = new CountDownLatch(20 + random.nextInt(MAX_CALLS_BEFORE_KILL));
    List<Thread> callers = startCallers(bank, untilKill);
    checkState(untilKill.await(2, TimeUnit.MINUTES), "the server stopped answering");
    server.kill();
    callers.forEach(Uninterruptibles::joinUninterruptibly);
  }

  /** Adds a caller who fills the tail, and kills the server while it writes that behind. */
  void runUntilKilledInWriteBehind(Bank bank, ServerProcess server, Path ledger) {
    FileTime begun = FileTime.from(Instant.now());
    List<Thread> callers = new ArrayList<>(startCallers(bank, new CountDownLatch(0)));
    Random own = new Random(random.nextLong());
    callers.add(start(() -> callUntilFailure(bank, latest -> wideBatch(own), () -> {})));
    long deadline = System.nanoTime() + TimeUnit.MINUTES.toNanos(2);
    while (!isWritingBehind(ledger, begun)) {
      checkState(System.nanoTime() < deadline, "the server wrote nothing behind");
      LockSupport.parkNanos(200_000);
    }
    // Some kills fall after the file is written, while the database takes it in.
    LockSupport.parkNanos(random.nextBoolean() ? 0 : random.nextInt(MAX_NANOS_INTO_RUN));
    server.kill();
    callers.forEach(Uninterruptibles::joinUninterruptibly);
    killsInWriteBehind += isWritingBehind(ledger, begun) ? 1 : 0;
  }

  /**
   * Each answer must come again, and the journal must have one transaction for each accepted key.
   */
  void retryEveryKey(Bank bank) {
    for (Call call = calls.poll(); call != null; call = calls.poll()) {
      List<BatchResult> again = bank.stub().batch(call.request()).getResultsList();
      for (int i = 0; i < again.size(); i++) {
        BatchResult now = again.get(i);
        transactions += receipts(now).size();
        if (call.answer() == null) {
          inDoubt++;
          inDoubtButApplied += receipts(now).stream().anyMatch(Receipt::getReplayed) ? 1 : 0;
        } else {
          acknowledged++;
          checkState(
              isReplayOf(call.answer().getResults(i), now),
              "%s was answered %s, and after the kill %s",
              call.request().getItems(i),
              call.answer().getResults(i),
              now);
        }
      }
    }
    long found = bank.ledger().getSequence();
    checkState(
        found == transactions,
        "the journal has %s transactions for %s accepted keys",
        found,
        transactions);
  }

  void verifyChains(Bank bank) {
    for (Account account :
        bank.stub()
            .listAccounts(ListAccountsRequest.newBuilder().setPageSize(ACCOUNTS).build())
            .getAccountsList()) {
      VerifyChainResponse chain =
          bank.stub()
              .verifyChain(
                  VerifyChainRequest.newBuilder().setAccountId(account.getAccountId()).build());
      checkState(chain.getValid(), "the chain of %s is broken: %s", account.getAccountId(), chain);
    }
  }

  CrashCommand.Summary summary(int rounds) {
    return new CrashCommand.Summary(
        rounds, acknowledged, inDoubt, inDoubtButApplied, transactions, killsInWriteBehind);
  }

  private static boolean isReplayOf(BatchResult first, BatchResult again) {
    if (first.getError().getMessage().contains("amounts needs one amount")) {
      // That is malformed, and is not remembered under its key.
      return again.hasError();
    }
    return first.getError().getMessage().equals(again.getError().getMessage())
        && receipts(first).stream()
            .map(receipt -> receipt.toBuilder().setReplayed(true).build())
            .toList()
            .equals(receipts(again));
  }

  private static List<Receipt> receipts(BatchResult result) {
    return result.hasReceipt()
        ? List.of(result.getReceipt())
        : result.getAtomic().getReceiptsList();
  }

  /** An earlier kill may have left the file of its run. */
  private static boolean isWritingBehind(Path ledger, FileTime since) {
    return ledger.resolve(RUN).toFile().lastModified() > since.toMillis();
  }

  private List<Thread> startCallers(Bank bank, CountDownLatch answered) {
    return random
        .longs(CALLERS)
        .mapToObj(Random::new)
        .map(
            own ->
                start(
                    () ->
                        callUntilFailure(
                            bank, latest -> mixedBatch(own, latest), answered::countDown)))
        .toList();
  }

  private static Thread start(Runnable caller) {
    Thread thread = new Thread(caller);
    thread.start();
    return thread;
  }

  private static BatchRequest.Builder mixedBatch(Random own, long latest) {
    BatchRequest.Builder batch = BatchRequest.newBuilder();
    for (int items = own.nextInt(4) == 0 ? 1 + own.nextInt(100) : 1; items > 0; items--) {
      if (own.nextInt(5) == 0) {
        AtomicRequest.Builder group = batch.addItemsBuilder().getAtomicBuilder();
        own.ints(2 + own.nextInt(2)).forEach(i -> group.addItems(item(own, latest)));
      } else {
        batch.addItems(item(own, latest));
      }
    }
    return batch;
  }

  /** Few transactions with many blocks. */
  private static BatchRequest.Builder wideBatch(Random own) {
    BatchRequest.Builder batch = BatchRequest.newBuilder();
    for (int items = 0; items < Limits.BATCH_LEGS / WIDE_LEGS; items++) {
      PostRequest.Builder post =
          batch.addItemsBuilder().getPostBuilder().setIdempotencyKey(IdempotencyKeys.next());
      own.ints(WIDE_LEGS, 0, WIDE_ACCOUNTS)
          .forEach(account -> post.addLegsBuilder().setDestination("w" + account).setAmount("1"));
    }
    return batch;
  }

  /** The function makes a batch, given the latest sequence that this caller has seen. */
  private void callUntilFailure(
      Bank bank, LongFunction<BatchRequest.Builder> batches, Runnable onAnswer) {
    long latest = 1;
    while (true) {
      BatchRequest.Builder batch = batches.apply(latest);
      try {
        BatchResponse answer = bank.stub().batch(batch.build());
        calls.add(new Call(batch.build(), answer));
        latest = Math.max(latest, answer.getResults(0).getReceipt().getSequence());
        onAnswer.run();
      } catch (StatusRuntimeException e) {
        calls.add(new Call(batch.build(), null));
        return;
      }
    }
  }

  private static BatchItem.Builder item(Random random, long latest) {
    String key = IdempotencyKeys.next();
    String from = "a" + random.nextInt(ACCOUNTS);
    String to = "a" + random.nextInt(ACCOUNTS);
    String amount = Integer.toString(random.nextInt(100));
    long recent = Math.max(1, latest - random.nextInt(50));
    BatchItem.Builder item = BatchItem.newBuilder();
    return switch (random.nextInt(13)) {
      case 0, 1 ->
          item.setDeposit(
              DepositRequest.newBuilder()
                  .setDestination(to)
                  .setAmount(amount)
                  .setIdempotencyKey(key));
      case 2 ->
          item.setWithdraw(
              WithdrawRequest.newBuilder()
                  .setOrigin(from)
                  .setAmount(amount)
                  .setIdempotencyKey(key));
      case 3 ->
          item.setPost(
              PostRequest.newBuilder()
                  .addLegs(Leg.newBuilder().setDestination(from).setAmount("1"))
                  .addLegs(Leg.newBuilder().setOrigin(from).setDestination(to).setAmount(amount))
                  .setIdempotencyKey(key));
      case 4 ->
          item.setPlaceHold(
              PlaceHoldRequest.newBuilder()
                  .setOrigin(from)
                  .setDestination(to)
                  .setAmount(amount)
                  .setIdempotencyKey(key));
      case 5 ->
          item.setCaptureHold(
              CaptureHoldRequest.newBuilder()
                  .setHoldId(recent)
                  .setKeepOpen(random.nextBoolean())
                  .setIdempotencyKey(key));
      case 6 ->
          item.setReverse(ReverseRequest.newBuilder().setSequence(recent).setIdempotencyKey(key));
      case 7 ->
          item.setWithdraw(
              WithdrawRequest.newBuilder().setOrigin(from).setUpTo(true).setIdempotencyKey(key));
      case 8 ->
          item.setAdjustHold(
              AdjustHoldRequest.newBuilder()
                  .setHoldId(recent)
                  .setAmount(amount)
                  .setIdempotencyKey(key));
      case 9 ->
          item.setRefund(
              RefundRequest.newBuilder()
                  .setSequence(recent)
                  .addAmounts("1")
                  .setIdempotencyKey(key));
      default ->
          item.setTransfer(
              TransferRequest.newBuilder()
                  .setOrigin(from)
                  .setDestination(to)
                  .setAmount(amount)
                  .setIdempotencyKey(key));
    };
  }
}
