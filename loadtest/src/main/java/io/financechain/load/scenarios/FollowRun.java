package io.financechain.load.scenarios;

import static com.google.common.base.Preconditions.checkState;
import static java.util.concurrent.CompletableFuture.completedFuture;

import com.google.common.collect.Iterables;
import com.google.common.util.concurrent.Uninterruptibles;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.financechain.client.LedgerClient;
import io.financechain.client.Receipt;
import io.financechain.client.RefusedException;
import io.financechain.client.Write;
import io.financechain.load.drivers.Caller;
import io.financechain.load.drivers.Connections;
import io.financechain.load.drivers.Shape;
import io.financechain.load.reports.Result;
import io.financechain.load.servers.Processes;
import io.financechain.load.servers.ServerProcess;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A server under load, and `follow` beside it. The latencies are from a write's answer until the
 * copy has it on disk. Afterwards `follow` is killed a few times under that load, and then the
 * server; its folder is deleted, and the copy takes its place.
 */
record FollowRun(Workloads.Workload workload) implements Scenario.Runner {
  private static final int KILLS = 3;
  private static final Duration PATIENCE = Duration.ofMinutes(2);
  private static final Write OVERDRAWN = Write.withdraw("probe", new BigDecimal("1000000"));
  private static final Write DEPOSIT = Write.deposit("probe", BigDecimal.ONE);

  @Override
  public List<Result> run(Shape shape, RunOptions options, Path folder)
      throws IOException, InterruptedException {
    Path standby = Files.createDirectory(folder.resolve("standby"));
    List<Result> results = new ArrayList<>();
    List<Long> probes = new ArrayList<>();
    try (ServerProcess process = ServerProcess.ledger(folder);
        Connections server = new Connections(process.grpc, process.http);
        LedgerClient client = LedgerClient.connect(process.grpc.toString());
        Copy copy = new Copy(process, standby, client.ledger().getVerifierKey())) {
      List<Caller> callers = Branch.open(workload, server, shape).callers();
      WarmUp.run(shape, callers, List.of(process), options);
      for (int run = 0; run < options.runs + KILLS; run++) {
        AtomicBoolean isWriting = new AtomicBoolean(true);
        CompletableFuture<List<Double>> lags =
            CompletableFuture.supplyAsync(() -> probeWhile(isWriting, client, copy, probes));
        if (run >= options.runs) {
          copy.restartSoon();
        }
        Result writes = Meter.measure(shape, callers, List.of(process), options);
        isWriting.set(false);
        results.add(Result.of(writes.counts(), writes.seconds(), Samples.summary(lags.join())));
      }
      // The copy is not waited for, so it may lack the last of these.
      while (probes.size() % 100 != 0) {
        probe(client, probes);
      }
      process.kill();
    }
    Processes.deleteAndSync(ServerProcess.data(folder));
    String outcome = promote(standby, probes);
    return results.subList(0, options.runs).stream()
        .map(result -> result.withNote(outcome))
        .toList();
  }

  private static List<Double> probeWhile(
      AtomicBoolean isWriting, LedgerClient client, Copy copy, List<Long> probes) {
    List<Double> millis = new ArrayList<>();
    while (isWriting.get()) {
      long sequence = probe(client, probes);
      long start = System.nanoTime();
      while (copy.size() < sequence) {
        checkState(System.nanoTime() - start < PATIENCE.toNanos(), "the copy does not catch up");
        Uninterruptibles.sleepUninterruptibly(Duration.ofMillis(5));
      }
      millis.add((System.nanoTime() - start) / 1e6);
    }
    return millis;
  }

  /** Has one write refused and then one applied, and returns the sequence of that. */
  @CanIgnoreReturnValue
  private static long probe(LedgerClient client, List<Long> probes) {
    refusalOf(client, probes.size());
    long sequence = client.submit(DEPOSIT.key("in-" + probes.size())).sequence();
    probes.add(sequence);
    return sequence;
  }

  @CanIgnoreReturnValue
  private static RefusedException refusalOf(LedgerClient client, int probe) {
    try {
      throw new IllegalStateException(
          "an overdraft was paid: " + client.submit(OVERDRAWN.key("out-" + probe)));
    } catch (RefusedException e) {
      return e;
    }
  }

  private static String promote(Path standby, List<Long> probes)
      throws IOException, InterruptedException {
    Processes.run(
        ServerProcess.financechain(
            "verify", "--data", ServerProcess.data(standby), "--scratch", standby),
        standby,
        Duration.ofHours(1));
    try (ServerProcess promoted = ServerProcess.ledger(standby);
        LedgerClient client = LedgerClient.connect(promoted.grpc.toString())) {
      long size = client.ledger().getSequence();
      int kept = 0;
      for (; kept < probes.size() && probes.get(kept) <= size; kept++) {
        Receipt again = client.submit(DEPOSIT.key("in-" + kept));
        checkState(
            again.replayed() && again.sequence() == probes.get(kept),
            "the copy has lost the key of probe %s",
            kept);
        checkState(
            refusalOf(client, kept).replayed(), "the copy has lost the refusal of probe %s", kept);
      }
      promoted.stop();
      return "the promoted copy verified, had %s of %s transactions, and replayed %s keys and as many refusals"
          .formatted(size, Iterables.getLast(probes), kept);
    }
  }

  /** The process of `follow`. */
  private static final class Copy implements AutoCloseable {
    private static final Pattern SIZE = Pattern.compile("\"size\":\"(\\d+)\"");

    private final List<Object> command;
    private final Path folder;
    private Process process;
    private CompletableFuture<Void> restart = completedFuture(null);

    Copy(ServerProcess server, Path folder, String key) throws IOException {
      this.command =
          ServerProcess.financechain(
              "follow",
              "--server",
              server.grpc,
              "--data",
              ServerProcess.data(folder),
              "--key",
              key);
      this.folder = folder;
      this.process = start();
    }

    /** Returns how many transactions it says are on its disk. */
    long size() {
      Path file = ServerProcess.data(folder).resolve("ledgers/default/checkpoint.json");
      try {
        Matcher size = SIZE.matcher(Files.exists(file) ? Files.readString(file) : "");
        return size.find() ? Long.parseLong(size.group(1)) : 0;
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }

    /** Kills it at some moment of the next seconds, and starts it again. */
    void restartSoon() {
      restart.join();
      restart =
          CompletableFuture.runAsync(
              this::restart,
              CompletableFuture.delayedExecutor(
                  ThreadLocalRandom.current().nextInt(500, 2000), TimeUnit.MILLISECONDS));
    }

    @Override
    public void close() {
      try {
        restart.join();
      } finally {
        process.destroyForcibly().onExit().join();
      }
    }

    private void restart() {
      checkState(process.isAlive(), "follow has stopped by itself; its log is in %s", folder);
      process.destroyForcibly().onExit().join();
      try {
        process = start();
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }

    private Process start() throws IOException {
      return Processes.start(command, Files.createTempFile(folder, "follow", ".log"));
    }
  }
}
