package io.financechain.load.faults;

import static com.google.common.base.Preconditions.checkState;

import io.financechain.client.LedgerClient;
import io.financechain.load.servers.Nodes;
import io.financechain.load.servers.Processes;
import io.financechain.load.servers.ServerProcess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** `financechain-load upgrade`. */
@Command(
    name = "upgrade",
    description =
        "Upgrades three nodes of a release one at a time under load, and checks that nothing is lost or doubled.")
public final class UpgradeCommand implements Callable<Integer> {
  private static final int OPERATIONS_A_STEP = 500;

  @Option(names = "--from", required = true, paramLabel = "JAR", description = "The release")
  Path from;

  @Option(names = "--to", paramLabel = "JAR", description = "Default: this checkout's server")
  @Nullable Path to;

  @Option(names = "--seed", description = "For the requests. Default: a random one")
  long seed = new Random().nextLong();

  @Override
  public Integer call() throws IOException, InterruptedException {
    List<Object> released = ServerProcess.jar(from);
    List<Object> upgraded = to == null ? ServerProcess.financechain() : ServerProcess.jar(to);
    Path folder = Files.createTempDirectory("financechain-upgrade");
    System.out.println("Seed " + seed + "; on a failure the data stays in " + folder);
    // With so short a log, a node that was away needs a copy, which the other version gives.
    try (Nodes nodes = new Nodes(3, folder, Nodes.DIRECT, "--raft-log", 64);
        LedgerClient client = LedgerClient.connect(nodes.grpcAddresses())) {
      nodes.names.forEach(node -> nodes.setProgram(node, released));
      nodes.start(nodes.names);
      String leader = nodes.awaitHealthy().getLedgers(0).getLeader();
      // With the leader second, each version leads while the other follows.
      List<String> order = new ArrayList<>(nodes.names);
      order.remove(leader);
      order.add(1, leader);
      LevelChecks level = new LevelChecks(nodes);
      Witnesses witnesses = new Witnesses(nodes, seed, Duration.ofMillis(10));
      try (witnesses) {
        witnesses.awaitMore(OPERATIONS_A_STEP);
        for (String node : order) {
          level.requireNoNewWrites(order.subList(0, order.indexOf(node)));
          int status = nodes.process(node).stop();
          checkState(status == 0, "%s stopped with the status %s", node, status);
          nodes.setProgram(node, upgraded);
          nodes.start(List.of(node));
          String leads = nodes.awaitHealthy().getLedgers(0).getLeader();
          checkState(leads.equals(leader), "%s leads in the place of %s", leads, leader);
          witnesses.awaitMore(OPERATIONS_A_STEP);
          System.out.println(node + " is upgraded, and " + leader + " leads");
        }
        checkState(client.ledger().getApiLevel() == 1, "the ledger was raised unasked");
        client.upgrade();
        witnesses.makesGroups = true;
        witnesses.awaitMore(OPERATIONS_A_STEP);
      }
      level.requireNoReleasedNode(client, order.get(order.size() - 1), released, upgraded);
      Verdict verdict = Verdict.of(nodes, client, witnesses);
      nodes.verify();
      System.out.println(verdict.describe());
    }
    Processes.deleteTree(folder);
    return 0;
  }
}
