package io.financechain.load.scenarios;

import static com.google.common.base.Preconditions.checkState;

import io.financechain.load.drivers.Shape;
import io.financechain.load.reports.Report;
import io.financechain.load.reports.Result;
import io.financechain.load.reports.Tables;
import io.financechain.load.servers.Processes;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** `financechain-load run`. */
@Command(
    name = "run",
    description =
        "Runs scenarios, each on a new server, and fails if the books are wrong afterwards.")
public final class RunCommand implements Callable<Integer> {
  @Parameters(arity = "1..*", paramLabel = "SCENARIO", description = "Names from 'list', or 'all'.")
  List<String> names = List.of();

  @Option(
      names = "--out",
      defaultValue = "loadtest/target/report",
      paramLabel = "DIR",
      description = "For JSON, CSV and HTML. Default: loadtest/target/report")
  Path out;

  @Option(
      names = "--scratch",
      paramLabel = "DIR",
      defaultValue = "${sys:java.io.tmpdir}",
      description =
          "For the servers' data; it should be on a real disk. Default: the temporary folder")
  Path scratch;

  @Option(
      names = "--max-allocated",
      paramLabel = "BYTES",
      description = "Fail if a scenario's server allocates more for an operation, by the median.")
  @Nullable Long maxAllocated;

  @Mixin RunOptions options;

  @Override
  public Integer call() throws IOException, InterruptedException {
    checkState(options.runs >= 1, "--runs must be 1 or more");
    List<Scenario> scenarios =
        names.equals(List.of("all"))
            ? Scenarios.ALL.stream()
                .filter(
                    scenario ->
                        options.tigerbeetle != null || !scenario.name().startsWith("tigerbeetle"))
                .toList()
            : names.stream().map(Scenarios::named).toList();
    Report report = Report.start();
    Path folder = Files.createTempDirectory(scratch.toAbsolutePath(), "financechain-load");
    try {
      run(scenarios, folder, report);
    } finally {
      Processes.deleteTree(folder);
    }
    System.out.print(Tables.aligned(Tables.medians(report)));
    if (maxAllocated != null) {
      report.checkAllocation(maxAllocated);
    }
    return 0;
  }

  private void run(List<Scenario> scenarios, Path folder, Report report)
      throws IOException, InterruptedException {
    for (Scenario scenario : scenarios) {
      Shape shape = options.applyTo(scenario.shape());
      List<Result> results =
          run(scenario, shape, Files.createDirectory(folder.resolve(scenario.name())));
      System.err.println(
          scenario.name()
              + ": "
              + results.stream().map(result -> Tables.number(result.successesPerSecond())).toList()
              + " a second "
              + results.get(0).note());
      report
          .entries()
          .add(new Report.Entry(scenario.name(), scenario.description(), shape, results));
      report.write(out);
    }
  }

  private List<Result> run(Scenario scenario, Shape shape, Path folder)
      throws IOException, InterruptedException {
    try {
      return scenario.runner().run(shape, options, folder);
    } finally {
      Processes.deleteAndSync(folder);
    }
  }
}
