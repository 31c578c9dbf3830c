package io.financechain.load;

import static com.google.common.base.Preconditions.checkState;

import com.google.common.net.HostAndPort;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;

/** One run against a ledger: set up, warm up, measure, check. */
record LedgerRun(Workloads.Workload workload) implements Scenario.Runner {
  @Override
  public Result run(Shape shape, RunOptions options, Path folder)
      throws IOException, InterruptedException {
    if (options.grpc != null) {
      return Result.of(
          load(HostAndPort.fromString(options.grpc), HostAndPort.fromString(options.http), shape)
              .timed(),
          options.percentiles);
    }
    Loaded loaded;
    Long peakBytes;
    try (ServerProcess server = ServerProcess.ledger(folder)) {
      loaded = load(server.grpc, server.http, shape);
      peakBytes = server.peakResidentBytes();
    }
    long diskBytes = size(ServerProcess.data(folder));
    double restartSeconds = restartAfterKill(folder, loaded.transactions());
    if (options.audit) {
      Processes.run(
          ServerProcess.financechain(
              "verify", "--data", ServerProcess.data(folder), "--scratch", folder),
          folder,
          Duration.ofHours(2));
    }
    return Result.of(loaded.timed(), options.percentiles)
        .with(new Result.Server(peakBytes, diskBytes, loaded.transactions(), restartSeconds));
  }

  private record Loaded(Driver.Phase timed, long transactions) {}

  private Loaded load(HostAndPort grpc, HostAndPort http, Shape shape) throws InterruptedException {
    try (Connections server = new Connections(grpc, http)) {
      Bank bank = new Bank(server.channel);
      workload.setUp().accept(bank, shape);

      List<Driver.Caller> callers = callers(workload, server, bank, shape);
      // A ramp must make its own connections, so others warm the server up.
      Counts warmup =
          Driver.warmUp(
                  shape,
                  shape.rampSeconds() == 0
                      ? callers
                      : callers(workload, server, bank, shape.withCallers(1000)))
              .counts();
      Driver.Phase timed = Driver.measure(shape, callers);
      bank.check(workload.writes() ? warmup.plus(timed.counts()) : Counts.NONE);
      return new Loaded(timed, bank.ledger().getSequence());
    }
  }

  static List<Driver.Caller> callers(
      Workloads.Workload workload, Connections server, Bank bank, Shape shape) {
    return Stream.generate(() -> workload.callers().make(server, bank, shape))
        .limit(shape.callers())
        .toList();
  }

  private static double restartAfterKill(Path folder, long transactions)
      throws IOException, InterruptedException {
    long start = System.nanoTime();
    try (ServerProcess server = ServerProcess.ledger(folder)) {
      double seconds = (System.nanoTime() - start) / 1e9;
      try (Connections connections = new Connections(server.grpc, server.http)) {
        checkState(
            new Bank(connections.channel).ledger().getSequence() == transactions,
            "transactions were lost in a restart");
      }
      server.stop();
      return seconds;
    }
  }

  private static long size(Path folder) throws IOException {
    try (Stream<Path> files = Files.walk(folder)) {
      return files.filter(Files::isRegularFile).mapToLong(file -> file.toFile().length()).sum();
    }
  }
}
