package io.financechain.load.scenarios;

import static com.google.common.base.Preconditions.checkState;

import io.financechain.load.drivers.Caller;
import io.financechain.load.drivers.Connections;
import io.financechain.load.drivers.Shape;
import io.financechain.load.reports.Result;
import io.financechain.load.servers.ServerProcess;
import io.financechain.v1.LedgerSeal;
import io.financechain.v1.SealRequest;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * Writes with and without seals, in turns on one server. The rate is that while one seal follows
 * another, and the latencies are those of the seals.
 */
record SealRun(Workloads.Workload workload) implements Scenario.Runner {
  @Override
  public List<Result> run(Shape shape, RunOptions options, Path folder)
      throws IOException, InterruptedException {
    try (ServerProcess process = ServerProcess.ledger(folder);
        Connections server = new Connections(process.grpc, process.http)) {
      Branch branch = Branch.open(workload, server, shape);
      Bank bank = branch.bank();
      List<Caller> callers = branch.callers();
      WarmUp.run(shape, callers, List.of(process), options);
      List<Result> results = new ArrayList<>();
      while (results.size() < options.runs) {
        double alone =
            Meter.measure(shape, callers, List.of(process), options).successesPerSecond();
        AtomicBoolean isWriting = new AtomicBoolean(true);
        CompletableFuture<List<Double>> seals =
            CompletableFuture.supplyAsync(() -> sealWhile(isWriting, bank, shape));
        Result writes = Meter.measure(shape, callers, List.of(process), options);
        isWriting.set(false);
        results.add(
            Result.of(writes.counts(), writes.seconds(), Samples.summary(seals.join()))
                .withNote(
                    String.format(
                        Locale.ROOT,
                        "writes kept %.2f of their rate",
                        writes.successesPerSecond() / alone)));
      }
      branch.check();
      process.stop();
      return results;
    }
  }

  /** Returns the milliseconds of each seal that had writes beside it throughout. */
  private static List<Double> sealWhile(AtomicBoolean isWriting, Bank bank, Shape shape) {
    List<Double> millis = new ArrayList<>();
    while (isWriting.get()) {
      long start = System.nanoTime();
      LedgerSeal seal = bank.stub().seal(SealRequest.getDefaultInstance());
      checkState(
          seal.getAccounts() == shape.accounts(), "a seal has %s accounts", seal.getAccounts());
      bank.wroteInSetUp(1);
      if (isWriting.get()) {
        millis.add((System.nanoTime() - start) / 1e6);
      }
    }
    return millis;
  }
}
