package io.financechain.load;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.financechain.load.drivers.Connections;
import io.financechain.load.drivers.Counts;
import io.financechain.load.drivers.Driver;
import io.financechain.load.drivers.Shape;
import io.financechain.load.faults.CrashCommand;
import io.financechain.load.reports.Report;
import io.financechain.load.reports.Result;
import io.financechain.load.reports.Tables;
import io.financechain.load.scenarios.Bank;
import io.financechain.load.scenarios.Branch;
import io.financechain.load.scenarios.Workloads;
import io.financechain.load.servers.Processes;
import io.financechain.load.servers.ServerProcess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** The built jar, as its own process. */
@Timeout(value = 4, unit = TimeUnit.MINUTES)
class RealJarIT {
  @TempDir Path folder;

  @Test
  void sigkillUnderLoadLosesNothingAndAppliesNothingTwice()
      throws IOException, InterruptedException {
    CrashCommand.Summary summary = CrashCommand.run(folder, 2, 1);
    assertThat(summary.acknowledged()).isGreaterThan(100);
    assertThat(summary.inDoubt()).isPositive();
  }

  @Test
  void aSecondServerIsToldInOneLineAndSigtermIsACleanStop()
      throws IOException, InterruptedException {
    try (ServerProcess server = ServerProcess.ledger(folder)) {
      Map<String, List<Object>> clashes =
          Map.of(
              "is in use",
                  ServerProcess.financechain(
                      "serve",
                      "--data",
                      ServerProcess.data(folder),
                      "--http",
                      "127.0.0.1:0",
                      "--grpc",
                      "127.0.0.1:0"),
              "Address already in use",
                  ServerProcess.financechain(
                      "serve",
                      "--data",
                      folder.resolve("other"),
                      "--http",
                      server.http,
                      "--grpc",
                      "127.0.0.1:0"));
      for (Map.Entry<String, List<Object>> clash : clashes.entrySet()) {
        Path log = folder.resolve("clash.log");
        assertThat(Processes.start(clash.getValue(), log).waitFor()).isEqualTo(1);
        assertThat(Files.readAllLines(log)).singleElement().asString().contains(clash.getKey());
      }
      assertThat(server.stop()).isZero();
      assertThat(Files.readString(server.log)).endsWith("Stopped\n");
    }
  }

  @Test
  void theLoadToolRunsChecksReportsAndCompares() throws IOException, InterruptedException {
    Path tool = Processes.ROOT.resolve("financechain-load");
    Path json = folder.resolve("report.json");
    Processes.run(
        List.of(
            tool,
            "run",
            "batch",
            "original-users",
            "--runs=1",
            "--warmup=0",
            "--operations=300",
            "--batch-size=1",
            "--accounts=50",
            "--percentiles=75",
            "--out",
            folder),
        folder,
        Duration.ofMinutes(3));

    assertThat(Report.read(json).entries())
        .hasSize(2)
        .allSatisfy(
            entry -> assertThat(entry.runs().get(0).counts()).isEqualTo(new Counts(300, 0, 0, 0)));
    assertThat(Report.read(json).entries())
        .allSatisfy(entry -> assertThat(entry.medians().get(Result.ALLOCATED)).isPositive());
    assertThat(Files.readAllLines(folder.resolve("report.csv")))
        .hasSize(3)
        .first()
        .asString()
        .contains("p75 ms", "server us/op", "alloc B/op", "tool us/op");
    assertThat(Files.readString(folder.resolve("report.html"))).contains("<svg", "original-users");
    assertThat(Tables.comparison(Report.read(json), Report.read(json))).contains("+0.0%");
  }

  @Test
  void theDriverCountsWhatItIsToldAndARunFailsIfTheBooksDiffer()
      throws IOException, InterruptedException {
    try (ServerProcess server = ServerProcess.ledger(folder);
        Connections connections = new Connections(server.grpc, server.http)) {
      Bank bank = new Bank(connections.channel);
      bank.fund(3, 3, 10);
      bank.check(Counts.NONE);
      assertThatThrownBy(() -> bank.check(Counts.SUCCESS))
          .hasMessageContaining("-1 transactions more");
      bank.entered(1);
      assertThatThrownBy(() -> bank.check(Counts.NONE))
          .hasMessageContaining("add up to 30.00, not 31");

      // The batches outgrow the server's first window, and the unary calls its limit on streams.
      Shape named = Shape.DEFAULT.withAccounts(50).withKeys(Shape.Keys.NAMED).withMetadata(true);
      Workloads.Workload transfers = Workloads.transfers(Workloads.Payees.UNIFORM);
      Shape batches = named.withCalls(2, 8000, named.keys()).withLength(0, 60, 16_000);
      Branch funded = Branch.open(transfers, connections, batches);
      assertThat(Driver.measure(batches, funded.callers()).counts())
          .isEqualTo(new Counts(16_000, 0, 0, 0));
      funded.check();

      Bank unfunded = new Bank(connections.channel);
      for (Shape shape : List.of(named.withCallers(1100), named.withCalls(2, 100, named.keys()))) {
        assertThat(
                Driver.measure(
                        shape.withLength(0, 60, 1200),
                        transfers.callers(connections, unfunded, shape))
                    .counts())
            .isEqualTo(new Counts(0, 1200, 0, 0));
      }

      server.kill();
      assertThat(Driver.measure(batches, funded.callers()).counts())
          .isEqualTo(new Counts(0, 0, 0, 16_000));
    }
  }
}
