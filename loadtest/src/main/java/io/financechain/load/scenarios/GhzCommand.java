package io.financechain.load.scenarios;

import static com.google.common.base.Preconditions.checkState;

import io.financechain.load.drivers.Connections;
import io.financechain.load.servers.Processes;
import io.financechain.load.servers.ServerProcess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** `financechain-load ghz`. */
@Command(
    name = "ghz",
    description =
        "Runs each config in loadtest/ghz against a new server, and fails unless every call succeeds.")
public final class GhzCommand implements Callable<Integer> {
  private static final int ACCOUNTS = 1000;

  @Option(
      names = "--ghz",
      defaultValue = "ghz",
      paramLabel = "FILE",
      description = "The program. Default: ghz on the PATH")
  String ghz;

  @Option(names = "--seconds", defaultValue = "10", description = "For each config. Default: 10")
  int seconds;

  @Override
  public Integer call() throws IOException, InterruptedException {
    Path folder = Files.createTempDirectory("financechain-ghz");
    try (ServerProcess server = ServerProcess.ledger(folder);
        Connections connections = new Connections(server.grpc, server.http);
        Stream<Path> configs = Files.list(Processes.ROOT.resolve("loadtest/ghz"))) {
      new Bank(connections.channel).fund(ACCOUNTS, ACCOUNTS, 1_000_000_000);
      for (Path config : configs.sorted().toList()) {
        String output =
            Processes.run(
                List.of(ghz, "--config", config, "--duration", seconds + "s", server.grpc),
                folder,
                Duration.ofSeconds(seconds + 60L));
        System.out.println(config.getFileName() + output);
        // ghz counts failed calls in its rate, and exits with 0 whatever they gave.
        checkState(
            output.contains("[OK]") && !output.contains("Error distribution"),
            "calls of %s failed",
            config);
      }
      return 0;
    } finally {
      Processes.deleteTree(folder);
    }
  }
}
