package io.financechain.load.faults;

import static com.google.common.base.Preconditions.checkState;

import io.financechain.load.drivers.Caller;
import io.financechain.load.drivers.Connections;
import io.financechain.load.drivers.Counts;
import io.financechain.load.drivers.Driver;
import io.financechain.load.drivers.Shape;
import io.financechain.load.reports.Tables;
import io.financechain.load.scenarios.Bank;
import io.financechain.load.scenarios.Branch;
import io.financechain.load.scenarios.Workloads;
import io.financechain.load.servers.Processes;
import io.financechain.load.servers.ServerProcess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** `financechain-load overload`. */
@Command(
    name = "overload",
    description =
        "Offers a server with a small heap a multiple of the load that it sustains, along with oversized and nested requests, and checks its books.")
public final class OverloadCommand implements Callable<Integer> {
  private static final Shape SUSTAINED =
      Shape.DEFAULT.withCalls(4, 1000, Shape.Keys.ORDERED).withLength(15, 10, 0);
  private static final int CALLERS = 1000;

  @Option(names = "--seconds", defaultValue = "60", description = "Default: 60")
  double seconds;

  @Option(names = "--times", defaultValue = "3", description = "The multiple. Default: 3")
  double times;

  @Option(names = "--heap", defaultValue = "512", paramLabel = "MB", description = "Default: 512")
  int heapMegabytes;

  @Override
  public Integer call() throws IOException, InterruptedException {
    Path folder = Files.createTempDirectory("financechain-overload");
    try (ServerProcess server = ServerProcess.ledger(folder, heapMegabytes);
        Connections connections = new Connections(server.grpc, server.http)) {
      run(server, connections);
      checkState(
          server.stop() == 0 && !Files.readString(server.log).contains("ERROR"),
          "the server failed:\n%s",
          Files.readString(server.log));
      return 0;
    } finally {
      Processes.deleteTree(folder);
    }
  }

  private void run(ServerProcess server, Connections connections)
      throws IOException, InterruptedException {
    Workloads.Workload workload = Workloads.transfers(Workloads.Payees.UNIFORM);
    Branch branch = Branch.open(workload, connections, SUSTAINED);
    Bank bank = branch.bank();
    List<Caller> few = branch.callers();
    Driver.warmUp(SUSTAINED, few, SUSTAINED.length().warmupSeconds(), () -> false);
    Driver.Phase before = Driver.measure(SUSTAINED, few);
    print("Sustained", before);

    double callsPerSecond =
        times * before.counts().successes() / before.seconds() / SUSTAINED.batchSize();
    Shape flood =
        SUSTAINED.withCallers(CALLERS).withLength(0, seconds, 0).withPace(callsPerSecond, 0, 0);
    Driver.Phase during;
    try (BadRequests bad = new BadRequests(server)) {
      during = Driver.measure(flood, workload.callers(connections, bank, flood));
      print("Overloaded", during);
      System.out.println("Bad requests meanwhile: " + bad.finish());
    }
    Driver.Phase after = Driver.measure(SUSTAINED, few);
    print("Afterwards", after);

    Counts all = Caller.counts(few).plus(during.counts());
    checkState(all.errors() == 0, "%s transfers were neither applied nor shed", all.errors());
    bank.check(all);
    Long peak = server.peakResidentBytes();
    System.out.println(
        "The books are right."
            + (peak == null ? "" : " The server peaked at " + peak / 1_000_000 + " MB resident."));
  }

  private static void print(String name, Driver.Phase phase) {
    Counts counts = phase.counts();
    System.out.printf(
        "%s: %s transfers a second offered, %s applied, %s shed; %s errors%n",
        name,
        Tables.number(counts.total() / phase.seconds()),
        Tables.number(counts.successes() / phase.seconds()),
        Tables.number(counts.shed() / phase.seconds()),
        counts.errors());
  }
}
