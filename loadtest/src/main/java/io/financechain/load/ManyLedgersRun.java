package io.financechain.load;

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
      List<Driver.Caller> callers = Branch.callers(branches);
      Driver.warmUp(shape, callers);
      while (results.size() < options.runs) {
        results.add(Result.of(Driver.measure(shape, callers), options.percentiles));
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
