package io.financechain.load.scenarios;

import io.financechain.load.drivers.Caller;
import io.financechain.load.drivers.Connections;
import io.financechain.load.drivers.Shape;
import io.financechain.load.reports.Result;
import io.financechain.load.servers.ServerProcess;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Load on many ledgers of one server at once, to show that they share its memory. */
record ManyLedgersRun(int ledgerCount, Workloads.Workload workload) implements Scenario.Runner {
  @Override
  public List<Result> run(Shape shape, RunOptions options, Path folder)
      throws IOException, InterruptedException {
    List<Connections> connections = new ArrayList<>();
    List<Result> results = new ArrayList<>();
    long transactions;
    long firstLedgersTransactions;
    Long peakBytes;
    try (ServerProcess server = ServerProcess.ledger(folder)) {
      List<Branch> branches = new ArrayList<>();
      for (String name : Branch.createLedgers(server.grpc.toString(), ledgerCount)) {
        Connections ledger = new Connections(server.grpc, server.http, name);
        connections.add(ledger);
        branches.add(Branch.open(workload, ledger, shape));
      }
      List<Caller> callers = Branch.callers(branches);
      WarmUp.run(shape, callers, List.of(server), options);
      while (results.size() < options.runs) {
        results.add(Meter.measure(shape, callers, List.of(server), options));
      }
      branches.parallelStream().forEach(Branch::check);
      transactions =
          branches.stream().mapToLong(branch -> branch.bank().ledger().getSequence()).sum();
      firstLedgersTransactions = branches.get(0).bank().ledger().getSequence();
      peakBytes = server.peakResidentBytes();
    } finally {
      connections.forEach(Connections::close);
    }
    Result.Server used =
        new Result.Server(
            peakBytes,
            LedgerRun.size(ServerProcess.data(folder)),
            transactions,
            LedgerRun.restartAfterKill(folder, firstLedgersTransactions));
    return results.stream().map(result -> result.with(used)).toList();
  }
}
