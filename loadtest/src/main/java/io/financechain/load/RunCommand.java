package io.financechain.load;

import static com.google.common.base.Preconditions.checkState;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** `financechain-load run`. */
@Command(
    name = "run",
    description =
        "Runs scenarios, each on a new server, and fails if the books are wrong afterwards.")
final class RunCommand implements Callable<Integer> {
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

  @Mixin RunOptions options;

  @Override
  public Integer call() throws IOException, InterruptedException {
    checkState(options.runs >= 1, "--runs must be 1 or more");
    List<Scenario> scenarios =
        names.equals(List.of("all"))
            ? Scenarios.ALL.stream()
                .filter(
                    scenario ->
                        options.tigerbeetle != null || !scenario.name().equals("tigerbeetle"))
                .toList()
            : names.stream().map(Scenarios::named).toList();
    Report report = Report.start();
    for (Scenario scenario : scenarios) {
      Shape shape = options.applyTo(scenario.shape());
      List<Result> results = run(scenario, shape);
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
    System.out.print(Tables.aligned(Tables.medians(report)));
    return 0;
  }

  private List<Result> run(Scenario scenario, Shape shape)
      throws IOException, InterruptedException {
    Path folder = Files.createTempDirectory(scratch.toAbsolutePath(), "financechain-load");
    try {
      return scenario.runner().run(shape, options, folder);
    } finally {
      Processes.deleteAndSync(folder);
    }
  }
}
