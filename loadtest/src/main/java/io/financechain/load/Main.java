package io.financechain.load;

import static java.util.Objects.requireNonNull;

import io.financechain.load.faults.CrashCommand;
import io.financechain.load.faults.FaultsCommand;
import io.financechain.load.faults.OverloadCommand;
import io.financechain.load.faults.UpgradeCommand;
import io.financechain.load.reports.Report;
import io.financechain.load.reports.Tables;
import io.financechain.load.scenarios.GhzCommand;
import io.financechain.load.scenarios.RunCommand;
import io.financechain.load.scenarios.Scenarios;
import io.financechain.load.servers.EmptyServer;
import java.io.IOException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ScopeType;

/** The `financechain-load` command. */
@Command(
    name = "financechain-load",
    description =
        "Load, overload, crash, fault and micro benchmarks. They start their own servers, on loopback.",
    mixinStandardHelpOptions = true,
    scope = ScopeType.INHERIT,
    sortOptions = false,
    subcommands = {
      RunCommand.class,
      CrashCommand.class,
      FaultsCommand.class,
      UpgradeCommand.class,
      OverloadCommand.class,
      GhzCommand.class,
      EmptyServer.class
    })
public final class Main {
  private Main() {}

  public static void main(String[] args) {
    CommandLine command =
        new CommandLine(new Main())
            .setCaseInsensitiveEnumValuesAllowed(true)
            .setExecutionExceptionHandler(
                (e, failed, parsed) -> {
                  failed
                      .getErr()
                      .println(
                          "financechain-load: "
                              + (e instanceof IllegalStateException ? e.getMessage() : e));
                  return 1;
                });
    requireNonNull(command.getSubcommands().get("jmh"))
        .setUnmatchedOptionsArePositionalParams(true);
    System.exit(command.execute(args));
  }

  @Command(description = "Lists the scenarios.")
  void list() {
    Scenarios.ALL.forEach(
        scenario -> System.out.printf("%-24s %s%n", scenario.name(), scenario.description()));
  }

  @Command(description = "Compares the medians of two saved runs.")
  void compare(
      @Parameters(paramLabel = "BEFORE.json") Path before,
      @Parameters(paramLabel = "AFTER.json") Path after)
      throws IOException {
    System.out.print(Tables.comparison(Report.read(before), Report.read(after)));
  }

  @Command(
      description =
          "Runs the micro benchmarks of hashing and of the executors. Arguments go to JMH.")
  void jmh(@Parameters(paramLabel = "JMH_ARGUMENT") String @Nullable [] arguments)
      throws IOException {
    org.openjdk.jmh.Main.main(arguments == null ? new String[0] : arguments);
  }
}
