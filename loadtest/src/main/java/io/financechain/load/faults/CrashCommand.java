package io.financechain.load.faults;

import io.financechain.load.drivers.Connections;
import io.financechain.load.scenarios.Bank;
import io.financechain.load.servers.Processes;
import io.financechain.load.servers.ServerProcess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Random;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** `financechain-load crash`. */
@Command(
    name = "crash",
    description =
        "Kills a server with SIGKILL under mixed load, again and again, and retries every key after each restart.")
public final class CrashCommand implements Callable<Integer> {
  @Option(names = "--rounds", defaultValue = "100", description = "Default: 100")
  int rounds;

  @Option(
      names = "--seed",
      description = "For the requests and the moments of the kills. Default: a random one")
  long seed = new Random().nextLong();

  @Override
  public Integer call() throws IOException, InterruptedException {
    Path folder = Files.createTempDirectory("financechain-crash");
    System.out.println("Seed " + seed + "; on a failure the data stays in " + folder);
    System.out.println(run(folder, rounds, seed));
    Processes.deleteTree(folder);
    return 0;
  }

  /**
   * What the rounds came to.
   *
   * @param acknowledged writes answered before a kill, all of which got the same answer after it
   * @param inDoubt writes that a kill left unanswered
   * @param inDoubtButApplied those of them that were on disk all the same
   * @param killsInWriteBehind those that cut off a run of derived rows; every second one is aimed
   *     at that
   */
  public record Summary(
      int rounds,
      long acknowledged,
      long inDoubt,
      long inDoubtButApplied,
      long transactions,
      int killsInWriteBehind) {}

  /** Throws if anything acknowledged is lost, anything is applied twice, or a chain is broken. */
  public static Summary run(Path folder, int rounds, long seed)
      throws IOException, InterruptedException {
    CrashLoad load = new CrashLoad(seed);
    for (int round = 0; round <= rounds; round++) {
      try (ServerProcess server = ServerProcess.ledger(folder);
          Connections connections = new Connections(server.grpc, server.http)) {
        Bank bank = new Bank(connections.channel);
        load.retryEveryKey(bank);
        if (round < rounds && round % 2 == 1) {
          load.runUntilKilledInWriteBehind(
              bank, server, ServerProcess.data(folder).resolve("ledgers/default"));
        } else if (round < rounds) {
          load.runUntilKilled(bank, server);
        } else {
          load.verifyChains(bank);
          server.stop();
        }
      }
    }
    Processes.run(
        ServerProcess.financechain("verify", "--data", ServerProcess.data(folder)),
        folder,
        Duration.ofHours(1));
    return load.summary(rounds);
  }
}
