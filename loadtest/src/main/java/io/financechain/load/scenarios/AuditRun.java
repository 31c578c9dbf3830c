package io.financechain.load.scenarios;

import io.financechain.load.drivers.Connections;
import io.financechain.load.drivers.Counts;
import io.financechain.load.drivers.Shape;
import io.financechain.load.reports.Result;
import io.financechain.load.servers.Processes;
import io.financechain.load.servers.ServerProcess;
import io.financechain.load.servers.Usage;
import io.financechain.load.servers.UsageAgent;
import io.financechain.v1.Ledger;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * Times a whole command that reads all of a ledger, with the start of its JVM. An operation is a
 * transaction. The scenarios of one `run` share the ledger, which lies beside their folders.
 */
enum AuditRun implements Scenario.Runner {
  VERIFY_DATA,
  RESTORE,
  VERIFY_EXPORT;

  private static final Duration LIMIT = Duration.ofHours(2);

  @Override
  public List<Result> run(Shape shape, RunOptions options, Path folder)
      throws IOException, InterruptedException {
    Path shared = folder.resolveSibling("audited");
    Path file = folder.resolve(this == RESTORE ? "ledger.backup" : "ledger.jsonl");
    Ledger ledger = prepare(shape, shared, file);
    String key = ledger.getVerifierKey();
    List<Result> results = new ArrayList<>();
    while (results.size() < options.runs) {
      Path scratch = Files.createDirectory(folder.resolve("scratch"));
      List<Object> command =
          switch (this) {
            case VERIFY_DATA ->
                List.of("verify", "--data", ServerProcess.data(shared), "--scratch", scratch);
            case RESTORE ->
                List.of("restore", file, "--data", ServerProcess.data(scratch), "--key", key);
            case VERIFY_EXPORT -> List.of("verify", file, "--key", key, "--scratch", scratch);
          };
      Meter meter = new Meter(List.of());
      long start = System.nanoTime();
      Usage used = UsageAgent.run(command, scratch, LIMIT);
      double seconds = (System.nanoTime() - start) / 1e9;
      results.add(
          Result.of(new Counts(ledger.getSequence(), 0, 0, 0), seconds, Map.of())
              .with(
                  new Result.Cost(
                      used.processorNanos(), used.allocatedBytes(), meter.toolNanos())));
      Processes.deleteAndSync(scratch);
    }
    return results;
  }

  /** Fills the ledger if it is new, and writes the file that the command reads. */
  private Ledger prepare(Shape shape, Path shared, Path file)
      throws IOException, InterruptedException {
    try (ServerProcess process = ServerProcess.ledger(Files.createDirectories(shared));
        Connections server = new Connections(process.grpc, process.http)) {
      Bank bank = new Bank(server.channel);
      if (bank.ledger().getSequence() == 0) {
        Workloads.fill(server, bank, shape);
        bank.check(Counts.NONE);
      }
      if (this != VERIFY_DATA) {
        Processes.run(
            ServerProcess.financechain(
                this == RESTORE ? "backup" : "export", "--out", file, "--server", process.grpc),
            shared,
            LIMIT);
      }
      Ledger ledger = bank.ledger();
      process.stop();
      return ledger;
    }
  }
}
