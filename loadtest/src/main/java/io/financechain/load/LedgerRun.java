package io.financechain.load;

import static com.google.common.base.Preconditions.checkState;

import com.google.common.net.HostAndPort;
import io.financechain.v1.AdminServiceGrpc;
import io.financechain.v1.ResetRequest;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Runs against a ledger. One server is warmed up, since its compiler needs far longer than a run
 * does; then each run is measured, and has its books checked. A ramp, or a run of a set number of
 * writes, starts from a reset ledger.
 */
record LedgerRun(Workloads.Workload workload) implements Scenario.Runner {
  private static final double SETTLE_SECONDS = 2;

  private record Run(Driver.Phase timed, long transactions, long diskBytes) {}

  /** A ledger's accounts, and how the calls to it have ended. */
  private static final class Books {
    final Bank bank;
    Counts calls = Counts.NONE;

    Books(Bank bank) {
      this.bank = bank;
    }

    void count(Driver.Phase phase) {
      calls = calls.plus(phase.counts());
    }
  }

  @Override
  public List<Result> run(Shape shape, RunOptions options, Path folder)
      throws IOException, InterruptedException {
    if (options.grpc != null) {
      return runs(
              HostAndPort.fromString(options.grpc),
              HostAndPort.fromString(options.http),
              null,
              shape,
              options)
          .stream()
          .map(run -> Result.of(run.timed(), options.percentiles))
          .toList();
    }
    List<Run> runs;
    Long peakBytes;
    try (ServerProcess server = ServerProcess.ledger(folder)) {
      runs = runs(server.grpc, server.http, ServerProcess.data(folder), shape, options);
      peakBytes = server.peakResidentBytes();
    }
    double restartSeconds = restartAfterKill(folder, runs.get(runs.size() - 1).transactions());
    if (options.audit) {
      Processes.run(
          ServerProcess.financechain(
              "verify", "--data", ServerProcess.data(folder), "--scratch", folder),
          folder,
          Duration.ofHours(2));
    }
    return runs.stream()
        .map(
            run ->
                Result.of(run.timed(), options.percentiles)
                    .with(
                        new Result.Server(
                            peakBytes, run.diskBytes(), run.transactions(), restartSeconds)))
        .toList();
  }

  /** The data folder is null for a server that is not this tool's own, which is never reset. */
  private List<Run> runs(
      HostAndPort grpc, HostAndPort http, @Nullable Path data, Shape shape, RunOptions options)
      throws IOException, InterruptedException {
    List<Run> runs = new ArrayList<>();
    try (Connections server = new Connections(grpc, http)) {
      boolean resets =
          workload.writes() && (shape.length().operations() > 0 || shape.pace().rampSeconds() > 0);
      Books books = new Books(setUp(server, shape));
      // A reset makes the compiler start much of its work again, so the first is in the warm-up.
      Shape half = shape.withLength(shape.length().warmupSeconds() / 2, 0, 0);
      books.count(Driver.warmUp(half, callers(workload, server, books.bank, shape)));
      books = next(books, server, shape, resets ? data : null);
      books.count(Driver.warmUp(half, callers(workload, server, books.bank, shape)));
      while (runs.size() < options.runs) {
        books = next(books, server, shape, resets ? data : null);
        Bank bank = books.bank;
        List<Driver.Caller> callers = callers(workload, server, bank, shape);
        // Connections are made outside the timing, but for a ramp, of which they are the point.
        if (shape.pace().rampSeconds() == 0) {
          books.count(
              Driver.warmUp(
                  shape.withLength(Math.min(shape.length().warmupSeconds(), SETTLE_SECONDS), 0, 0),
                  callers));
        }
        Driver.Phase timed = Driver.measure(shape, callers);
        books.count(timed);
        bank.check(workload.writes() ? books.calls : Counts.NONE);
        runs.add(
            new Run(
                timed,
                bank.ledger().getSequence(),
                data == null ? 0 : size(data.resolve("ledgers"))));
      }
    }
    return runs;
  }

  /** Closes the HTTP callers, and if there is a data folder, resets its ledger. */
  private Books next(Books books, Connections server, Shape shape, @Nullable Path data)
      throws IOException, InterruptedException {
    server.closeHttp();
    if (data == null) {
      return books;
    }
    AdminServiceGrpc.newBlockingStub(server.channel).reset(ResetRequest.getDefaultInstance());
    Processes.deleteAndSync(data.resolve("archive"));
    return new Books(setUp(server, shape));
  }

  private Bank setUp(Connections server, Shape shape) {
    Bank bank = new Bank(server.channel);
    workload.setUp().accept(bank, shape);
    return bank;
  }

  static List<Driver.Caller> callers(
      Workloads.Workload workload, Connections server, Bank bank, Shape shape) {
    return Stream.generate(() -> workload.callers().make(server, bank, shape))
        .limit(shape.callers())
        .toList();
  }

  static double restartAfterKill(Path folder, long transactions)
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

  /** The server may delete a file meanwhile, which then counts as empty. */
  static long size(Path path) {
    File[] inside = path.toFile().listFiles();
    return inside == null
        ? path.toFile().length()
        : Stream.of(inside).mapToLong(file -> size(file.toPath())).sum();
  }
}
