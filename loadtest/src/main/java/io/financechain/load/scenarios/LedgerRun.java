package io.financechain.load.scenarios;

import static com.google.common.base.Preconditions.checkState;

import com.google.common.net.HostAndPort;
import io.financechain.load.drivers.Connections;
import io.financechain.load.drivers.Shape;
import io.financechain.load.reports.Result;
import io.financechain.load.servers.Processes;
import io.financechain.load.servers.ServerProcess;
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
  private record Run(Result result, long transactions, long diskBytes) {}

  /** A server of this tool's own. No other is ever reset. */
  private record Own(ServerProcess process, Path data) {}

  @Override
  public List<Result> run(Shape shape, RunOptions options, Path folder)
      throws IOException, InterruptedException {
    if (options.grpc != null) {
      try (Connections server =
          new Connections(
              HostAndPort.fromString(options.grpc), HostAndPort.fromString(options.http))) {
        return runs(server, null, shape, options).stream().map(Run::result).toList();
      }
    }
    List<Run> runs;
    Long peakBytes;
    long transactions;
    try (ServerProcess process = ServerProcess.ledger(folder);
        Connections server = new Connections(process.grpc, process.http)) {
      runs = runs(server, new Own(process, ServerProcess.data(folder)), shape, options);
      transactions = new Bank(server.channel).ledger().getSequence();
      peakBytes = process.peakResidentBytes();
      process.kill();
    }
    double restartSeconds = restartAfterKill(folder, transactions);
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
                run.result()
                    .with(
                        new Result.Server(
                            peakBytes, run.diskBytes(), run.transactions(), restartSeconds)))
        .toList();
  }

  private List<Run> runs(Connections server, @Nullable Own own, Shape shape, RunOptions options)
      throws IOException, InterruptedException {
    List<ServerProcess> watched = own == null ? List.of() : List.of(own.process());
    boolean ramps = shape.pace().rampSeconds() > 0;
    Own toReset = workload.writes() && (shape.length().operations() > 0 || ramps) ? own : null;
    Branch branch = Branch.open(workload, server, shape);
    if (toReset != null) {
      // A reset makes the compiler start much of its work again, so the first is in the warm-up.
      WarmUp.briefly(shape, branch.callers());
      branch = reset(server, toReset, shape);
    }
    WarmUp.run(shape, branch.callers(), watched, options);
    List<Run> runs = new ArrayList<>();
    while (runs.size() < options.runs) {
      server.closeHttp();
      if (toReset != null) {
        branch = reset(server, toReset, shape);
      }
      // Connections are made outside the timing, but for a ramp, of which they are the point.
      if (!ramps) {
        WarmUp.briefly(shape, branch.callers());
      }
      Result result = Meter.measure(shape, branch.callers(), watched, options);
      branch.check();
      runs.add(
          new Run(
              result,
              branch.bank().ledger().getSequence(),
              own == null ? 0 : size(own.data().resolve("ledgers"))));
    }
    if (own != null && workload.writes()) {
      // The kill that follows should find a busy server, not one that caught up during the check.
      server.closeHttp();
      WarmUp.briefly(shape, branch.callers());
    }
    return runs;
  }

  private Branch reset(Connections server, Own own, Shape shape)
      throws IOException, InterruptedException {
    server.closeHttp();
    AdminServiceGrpc.newBlockingStub(server.channel).reset(ResetRequest.getDefaultInstance());
    Processes.deleteAndSync(own.data().resolve("archive"));
    return Branch.open(workload, server, shape);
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
