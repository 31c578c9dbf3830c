package io.financechain.load.faults;

import static com.google.common.base.Preconditions.checkState;
import static java.util.Objects.requireNonNull;

import com.google.common.util.concurrent.Uninterruptibles;
import com.google.protobuf.Any;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.rpc.ErrorInfo;
import io.financechain.load.servers.Nodes;
import io.financechain.v1.Account;
import io.financechain.v1.DepositRequest;
import io.financechain.v1.ErrorReason;
import io.financechain.v1.GetAccountRequest;
import io.financechain.v1.LedgerServiceGrpc;
import io.financechain.v1.LedgerServiceGrpc.LedgerServiceBlockingStub;
import io.financechain.v1.Receipt;
import io.grpc.Deadline;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.grpc.protobuf.StatusProto;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * Callers who write to and read a few nearly empty accounts, and record all that they see. Each
 * keeps to one node, so a deposed leader goes on being asked.
 */
final class Witnesses implements AutoCloseable {
  private static final int ACCOUNTS = 5;
  private static final int CALLERS_A_NODE = 4;
  private static final int AMBUSHING_READS = 16;
  private static final int REPLAYING_CALLERS = 16;
  private static final long DEADLINE_MILLIS = 1500;
  private static final long INSISTENT_MILLIS = 3000;
  private static final Duration PATIENCE = Duration.ofMinutes(2);

  /** Most writes give up early, so that some reach a new leader before the old one steps down. */
  private static final long HASTY_MILLIS = 250;

  final Queue<Operation> operations = new ConcurrentLinkedQueue<>();

  /** A read waits for a hold that is due, which would hide a deposed leader's stale answers. */
  volatile boolean placeHolds = true;

  /** Whether some writes are atomic groups, which need API level 2. */
  volatile boolean makesGroups;

  /** While this is set, the callers begin nothing. */
  volatile boolean resting;

  /** A write with a key, and its answer. */
  private record Answered(Request request, Operation answer) {}

  /**
   * A write.
   *
   * @param origin the account that needs the amount, if any
   */
  private record Request(
      String id,
      Function<LedgerServiceBlockingStub, Receipt> call,
      String origin,
      BigDecimal amount) {}

  private final Queue<Answered> answered = new ConcurrentLinkedQueue<>();
  private final Nodes nodes;
  private final AtomicLong ids = new AtomicLong();
  private final List<CompletableFuture<?>> callers = new ArrayList<>();
  private volatile boolean closed;

  /** Returns once the accounts exist. The callers go on until this is closed. */
  Witnesses(Nodes nodes, long seed, Duration pause) {
    this.nodes = nodes;
    Random seeds = new Random(seed);
    for (int account = 0; account < ACCOUNTS; account++) {
      deposit(nodes.names.get(0), "a" + account, "10", PATIENCE);
    }
    for (String node : nodes.names) {
      for (int i = 0; i < CALLERS_A_NODE; i++) {
        Random random = new Random(seeds.nextLong());
        // Some only read, so that a node that holds up writes is still asked.
        boolean writes = i % 2 == 0;
        callers.add(
            onItsOwnThread(
                () -> {
                  while (!closed) {
                    if (resting) {
                      Uninterruptibles.sleepUninterruptibly(Duration.ofMillis(20));
                    } else {
                      call(node, random, writes);
                      Uninterruptibles.sleepUninterruptibly(pause);
                    }
                  }
                }));
      }
    }
  }

  /** Returns once so many more operations have been answered. */
  void awaitMore(int count) {
    int goal = operations.size() + count;
    Deadline deadline = Deadline.after(PATIENCE.toSeconds(), TimeUnit.SECONDS);
    while (operations.size() < goal) {
      callers.forEach(caller -> caller.getNow(null));
      checkState(!deadline.isExpired(), "the cluster stopped answering");
      Uninterruptibles.sleepUninterruptibly(Duration.ofMillis(50));
    }
  }

  /** Sends reads to a node, and does not wait for their answers. */
  void ambush(String node, String account) {
    for (int i = 0; i < AMBUSHING_READS; i++) {
      callers.add(onItsOwnThread(() -> read(node, account)));
    }
  }

  /** Makes a deposit through one node alone, and throws unless that is done in time. */
  void deposit(String node, String account, String amount, Duration limit) {
    String id = "d" + ids.incrementAndGet();
    DepositRequest deposit =
        DepositRequest.newBuilder()
            .setDestination(account)
            .setAmount(amount)
            .setIdempotencyKey(id)
            .putMetadata(History.ID, id)
            .build();
    Request request = new Request(id, stub -> stub.deposit(deposit), "", BigDecimal.ZERO);
    Operation answer = insist(node, request, limit);
    operations.add(answer);
    answered.add(new Answered(request, answer));
  }

  /**
   * Sends every answered key again, and throws unless each gets the same answer. The accounts are
   * filled first, so that a refusal that was forgotten would pay.
   *
   * @return how many there were
   */
  int replayEveryKey() {
    for (int account = 0; account < ACCOUNTS; account++) {
      deposit(nodes.names.get(0), "a" + account, "1000000", PATIENCE);
    }
    int count = answered.size();
    IntStream.range(0, REPLAYING_CALLERS)
        .mapToObj(i -> nodes.names.get(i % nodes.names.size()))
        .map(node -> onItsOwnThread(() -> replayThrough(node)))
        .toList()
        .forEach(Witnesses::join);
    return count;
  }

  @Override
  public void close() {
    closed = true;
    callers.forEach(Witnesses::join);
  }

  /** Waits for work, and throws what it threw. */
  static void join(CompletableFuture<?> work) {
    try {
      work.join();
    } catch (CompletionException e) {
      throw e.getCause() instanceof RuntimeException cause ? cause : e;
    }
  }

  static CompletableFuture<?> onItsOwnThread(Runnable work) {
    return CompletableFuture.runAsync(work, task -> new Thread(task).start());
  }

  private void call(String node, Random random, boolean writes) {
    String from = "a" + random.nextInt(ACCOUNTS);
    if (!writes || random.nextInt(4) == 0) {
      read(node, from);
      return;
    }
    String id = "w" + ids.incrementAndGet();
    boolean keyed = random.nextBoolean();
    String key = keyed ? id : "";
    String to = "a" + (from.charAt(1) - '0' + 1 + random.nextInt(ACCOUNTS - 1)) % ACCOUNTS;
    String amount = Integer.toString(1 + random.nextInt(15));
    Payments payments = new Payments(id, key, from, to, amount);
    int roll = random.nextInt(10);
    Function<LedgerServiceBlockingStub, Receipt> request = payments::transfer;
    if (roll == 0 && placeHolds) {
      request = payments::briefHold;
    } else if (roll > 6 && makesGroups) {
      request = random.nextInt(100) == 0 ? payments::largeGroup : payments::smallGroup;
    }
    write(node, random, keyed, new Request(id, request, from, new BigDecimal(amount)));
  }

  /** A write with a key is tried again at any node, and now and then even after it was answered. */
  private void write(String firstNode, Random random, boolean keyed, Request request) {
    long start = System.nanoTime();
    Operation first = attempt(firstNode, deadlineMillis(random), start, request);
    while (keyed && !isAnswer(first)) {
      if (closed) {
        first = new Operation.InDoubt(start, request.id());
        break;
      }
      first = attempt(anyNode(random), deadlineMillis(random), start, request);
    }
    operations.add(first);
    if (keyed && isAnswer(first)) {
      answered.add(new Answered(request, first));
      if (random.nextInt(4) == 0) {
        checkRepeat(first, attempt(anyNode(random), deadlineMillis(random), start, request));
      }
    }
  }

  private void replayThrough(String node) {
    for (Answered write = answered.poll(); write != null; write = answered.poll()) {
      checkRepeat(write.answer(), insist(node, write.request(), PATIENCE));
    }
  }

  private static void checkRepeat(Operation first, Operation again) {
    checkState(
        !isAnswer(again) || sequence(again) == sequence(first),
        "%s was repeated, and gave %s",
        first,
        again);
  }

  /** Sends a write with a key to one node until it is answered. */
  private Operation insist(String node, Request request, Duration limit) {
    long start = System.nanoTime();
    while (true) {
      Operation outcome = attempt(node, INSISTENT_MILLIS, start, request);
      checkState(
          System.nanoTime() - start <= limit.toNanos(),
          "a write through %s was not answered within %s s",
          node,
          limit.toSeconds());
      if (isAnswer(outcome)) {
        return outcome;
      }
    }
  }

  private static long deadlineMillis(Random random) {
    return random.nextInt(4) == 0 ? DEADLINE_MILLIS : HASTY_MILLIS;
  }

  private Operation attempt(String node, long deadlineMillis, long start, Request request) {
    String id = request.id();
    try {
      long sequence = request.call().apply(stub(node, deadlineMillis)).getSequence();
      return new Operation.Accepted(start, System.nanoTime(), id, sequence);
    } catch (StatusRuntimeException e) {
      long end = System.nanoTime();
      String reason = reason(e);
      if (reason.equals(ErrorReason.INSUFFICIENT_FUNDS.name())) {
        return new Operation.Unfunded(start, end, id, request.origin(), request.amount());
      }
      pauseAfter(node, e);
      return reason.equals(ErrorReason.NO_LEADER.name())
          ? new Operation.Undone(start, end, id)
          : new Operation.InDoubt(start, id);
    }
  }

  private void read(String node, String account) {
    long start = System.nanoTime();
    try {
      Account seen =
          stub(node, DEADLINE_MILLIS)
              .getAccount(GetAccountRequest.newBuilder().setAccountId(account).build());
      operations.add(
          new Operation.Read(
              start,
              System.nanoTime(),
              account,
              seen.getHeight(),
              new BigDecimal(seen.getAvailable())));
    } catch (StatusRuntimeException e) {
      pauseAfter(node, e);
    }
  }

  /** Any other failure is a fault of the server. */
  private void pauseAfter(String node, StatusRuntimeException failure) {
    Status.Code code = failure.getStatus().getCode();
    if (code != Status.Code.UNAVAILABLE
        && code != Status.Code.DEADLINE_EXCEEDED
        && !(code == Status.Code.UNKNOWN && failure.getCause() != null)) {
      throw failure;
    }
    Uninterruptibles.sleepUninterruptibly(Duration.ofMillis(200));
    nodes.channel(node).resetConnectBackoff();
  }

  private LedgerServiceBlockingStub stub(String node, long deadlineMillis) {
    return LedgerServiceGrpc.newBlockingStub(nodes.channel(node))
        .withDeadlineAfter(deadlineMillis, TimeUnit.MILLISECONDS);
  }

  private String anyNode(Random random) {
    return nodes.names.get(random.nextInt(nodes.names.size()));
  }

  private static boolean isAnswer(Operation write) {
    return write instanceof Operation.Accepted || write instanceof Operation.Unfunded;
  }

  private static long sequence(Operation write) {
    return write instanceof Operation.Accepted accepted ? accepted.sequence() : 0;
  }

  /** Returns the name of the reason, which is empty if the transport made the status. */
  private static String reason(StatusRuntimeException failure) {
    for (Any detail : requireNonNull(StatusProto.fromThrowable(failure)).getDetailsList()) {
      if (detail.is(ErrorInfo.class)) {
        try {
          return detail.unpack(ErrorInfo.class).getReason();
        } catch (InvalidProtocolBufferException e) {
          throw new IllegalStateException("a status has a damaged detail", e);
        }
      }
    }
    return "";
  }
}
