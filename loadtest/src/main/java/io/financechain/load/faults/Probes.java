package io.financechain.load.faults;

import static com.google.common.base.Preconditions.checkState;

import com.google.common.util.concurrent.Uninterruptibles;
import io.financechain.client.IdempotencyKeys;
import io.financechain.client.LedgerClient;
import io.financechain.client.Receipt;
import io.financechain.client.Write;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * One write after another while a fault lasts: through the SDK, which has to find a node that
 * works, and through each sound node alone. None may wait longer than a limit.
 */
final class Probes implements AutoCloseable {
  static final String ACCOUNT = "probe";

  private static final Duration PAUSE = Duration.ofMillis(100);

  /** The longest that a write through the SDK waited. The first counts from the fault's start. */
  final AtomicLong sdkNanos = new AtomicLong();

  /** The same for the writes through one node. */
  final AtomicLong nodeNanos = new AtomicLong();

  private final long faultStart;
  private final ConcurrentSkipListMap<Long, Long> sequenceAtNanos = new ConcurrentSkipListMap<>();
  private final List<CompletableFuture<?>> writers = new ArrayList<>();
  private volatile boolean closed;

  Probes(
      LedgerClient client,
      Witnesses witnesses,
      List<String> sound,
      long faultStart,
      Duration limit) {
    this.faultStart = faultStart;
    repeat(sdkNanos, () -> writeThroughSdk(client, witnesses, limit));
    for (String node : sound) {
      repeat(nodeNanos, () -> witnesses.deposit(node, ACCOUNT, "1", limit));
    }
  }

  /** Returns a sequence that had been acknowledged by a time, and after the fault began; or 0. */
  long acknowledgedBy(long nanos) {
    Map.Entry<Long, Long> latest = sequenceAtNanos.floorEntry(nanos);
    return latest == null ? 0 : latest.getValue();
  }

  /** Returns the sequence of the first write through the SDK, or null while that is under way. */
  @Nullable Long firstAcknowledged() {
    Map.Entry<Long, Long> first = sequenceAtNanos.firstEntry();
    return first == null ? null : first.getValue();
  }

  /** Throws if a write has waited too long. */
  void check() {
    writers.stream().filter(CompletableFuture::isDone).forEach(Witnesses::join);
  }

  /** Waits for the writes that are under way, of which each way has had at least one. */
  void finish() {
    close();
    writers.forEach(Witnesses::join);
  }

  @Override
  public void close() {
    closed = true;
  }

  private void repeat(AtomicLong longest, Runnable write) {
    writers.add(
        Witnesses.onItsOwnThread(
            () -> {
              long start = faultStart;
              do {
                write.run();
                longest.accumulateAndGet(System.nanoTime() - start, Math::max);
                Uninterruptibles.sleepUninterruptibly(PAUSE);
                start = System.nanoTime();
              } while (!closed);
            }));
  }

  private void writeThroughSdk(LedgerClient client, Witnesses witnesses, Duration limit) {
    String id = IdempotencyKeys.next();
    long start = System.nanoTime();
    Receipt receipt =
        client
            .submitAsync(Write.deposit(ACCOUNT, BigDecimal.ONE).metadata(Map.of(History.ID, id)))
            .copy()
            .completeOnTimeout(null, limit.toNanos(), TimeUnit.NANOSECONDS)
            .join();
    checkState(
        receipt != null, "a write through the SDK was not answered within %s s", limit.toSeconds());
    long end = System.nanoTime();
    witnesses.operations.add(new Operation.Accepted(start, end, id, receipt.sequence()));
    sequenceAtNanos.put(end, receipt.sequence());
  }
}
