package io.financechain.server.cli;

import com.google.common.base.Ascii;
import com.google.common.base.Stopwatch;
import com.google.common.collect.Lists;
import com.google.common.collect.Sets;
import com.google.common.util.concurrent.Uninterruptibles;
import io.financechain.client.Admin;
import io.financechain.server.cli.output.Table;
import io.financechain.server.cli.output.Terminal;
import io.financechain.v1.ClusterStatus;
import io.financechain.v1.LedgerStatus;
import io.financechain.v1.NodeStatus;
import io.financechain.v1.ReplicaStatus;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.Base64;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** `financechain cluster`. */
@Command(
    name = "cluster",
    description = "Shows and changes a cluster, or starts one on this machine.",
    subcommands = LocalClusterCommand.class)
final class ClusterCommand {
  private static final Duration POLL = Duration.ofMillis(200);

  @Spec CommandSpec spec;

  @Command(
      description =
          "Shows the nodes and each ledger's replicas, as the node that is asked sees them.")
  void status(@Mixin ClientOptions client) {
    print(client.call(server -> server.admin().cluster()), client);
  }

  @Command(
      description =
          "Takes in a node that is running on an empty folder, and waits until it has caught up.")
  void add(
      @Parameters(
              paramLabel = "NAME",
              description = "Its --node; or NAME=HOST:PORT, as in --peers.")
          String node,
      @Parameters(arity = "0..1", paramLabel = "HOST:PORT", description = "Its Raft address.")
          @Nullable String address,
      @Mixin ClientOptions client) {
    String[] parts = address != null ? new String[] {node, address} : node.split("=", 2);
    if (parts.length < 2) {
      throw new ParameterException(
          spec.commandLine(), "give the node's Raft address too, as HOST:PORT");
    }
    change(
        client,
        admin -> admin.addNode(parts[0], parts[1]),
        status -> status.getSettled() && has(status, parts[0]));
  }

  @Command(
      description =
          "Moves a node's replicas to the others, and waits until it can be stopped for good.")
  void remove(
      @Parameters(paramLabel = "NAME", description = "Its --node.") String node,
      @Mixin ClientOptions client) {
    change(
        client,
        admin -> admin.removeNode(node),
        status -> !has(status, node) && (status.getSettled() || status.getNode().equals(node)));
  }

  @Command(
      description =
          "Gives each node its share of replicas and leaders, one move at a time, and waits for that.")
  void rebalance(@Mixin ClientOptions client) {
    change(client, Admin::rebalance, ClusterStatus::getSettled);
  }

  /** A rebalancing may take hours, so its time counts only while a node has a problem. */
  private void change(
      ClientOptions client,
      Function<Admin, ClusterStatus> change,
      Predicate<ClusterStatus> isDone) {
    ClusterStatus last =
        client.call(
            server -> {
              ClusterStatus status = change.apply(server.admin());
              Stopwatch waited = Stopwatch.createStarted();
              while (!isDone.test(status) && waited.elapsed().compareTo(client.timeout) < 0) {
                Uninterruptibles.sleepUninterruptibly(POLL);
                ClusterStatus before = status;
                status = server.admin().cluster();
                if (status.getRebalancing()) {
                  tellOfMoves(before, status);
                  if (hasNoProblem(status)) {
                    waited.reset().start();
                  }
                }
              }
              return status;
            });
    print(last, client);
    if (!isDone.test(last)) {
      spec.commandLine()
          .getErr()
          .println(
              "The change goes on. Stop no node until 'cluster status' says that the cluster is healthy.");
    }
  }

  private void tellOfMoves(ClusterStatus before, ClusterStatus now) {
    for (String move : Sets.difference(places(now), places(before))) {
      spec.commandLine().getErr().println(Terminal.safe("Moving " + move));
    }
  }

  private static Set<String> places(ClusterStatus status) {
    return status.getLedgersList().stream()
        .map(
            ledger ->
                ledger.getName()
                    + " to "
                    + String.join(
                        ", ", Lists.transform(ledger.getReplicasList(), ReplicaStatus::getNode)))
        .collect(Collectors.toSet());
  }

  private static boolean hasNoProblem(ClusterStatus status) {
    return status.getNodesList().stream().allMatch(node -> node.getProblem().isEmpty())
        && status.getLedgersList().stream()
            .flatMap(ledger -> ledger.getReplicasList().stream())
            .allMatch(replica -> replica.getProblem().isEmpty());
  }

  private static boolean has(ClusterStatus status, String node) {
    return status.getNodesList().stream().anyMatch(listed -> listed.getName().equals(node));
  }

  private void print(ClusterStatus status, ClientOptions client) {
    PrintWriter out = spec.commandLine().getOut();
    if (client.json) {
      out.println(Terminal.json(status));
    } else if (status.getNodesCount() == 0) {
      out.println(
          status.getNode().isEmpty()
              ? "This is a single server, not a node of a cluster."
              : "This node has not found its cluster yet; its log says why.");
    } else {
      out.println(
          Terminal.safe("As " + status.getNode() + " sees it, the cluster " + condition(status)));
      out.println();
      nodes(status).print(out);
      status.getNodesList().stream()
          .filter(node -> !node.getDifference().isEmpty())
          .forEach(
              node ->
                  out.println(
                      Terminal.safe(
                          "The node "
                              + node.getName()
                              + " differs: "
                              + node.getDifference()
                              + ".")));
      out.println();
      replicas(status).print(out);
    }
  }

  private static String condition(ClusterStatus status) {
    if (status.getLeader().isEmpty()) {
      return "has no majority.";
    }
    if (!status.getSettled()) {
      return status.getRebalancing() ? "is not settled: it is rebalancing." : "is not settled.";
    }
    return status.getHealthy()
        ? "is settled and healthy."
        : "is settled, but not healthy: a node is down, stalled or behind.";
  }

  private static Table nodes(ClusterStatus status) {
    Table table = new Table("NODE", "RAFT", "GRPC", "HTTP", "VERSION", "STATE");
    for (NodeStatus node : status.getNodesList()) {
      String state = (node.getReachable() ? "up" : "down") + (node.getLeaving() ? ", leaving" : "");
      table.add(
          node.getName(),
          node.getAddress(),
          node.getGrpcAddress(),
          node.getHttpAddress(),
          node.getVersion(),
          node.getProblem().isEmpty() ? state : state + ": " + node.getProblem());
    }
    return table;
  }

  private static Table replicas(ClusterStatus status) {
    Table table = new Table("LEDGER", "NODE", " SEQUENCE", "ROOT", "ROLE");
    for (LedgerStatus ledger : status.getLedgersList()) {
      for (ReplicaStatus replica : ledger.getReplicasList()) {
        String root = Base64.getEncoder().encodeToString(replica.getRootHash().toByteArray());
        table.add(
            ledger.getName(),
            replica.getNode(),
            root.isEmpty() ? "" : Long.toString(replica.getSequence()),
            Ascii.truncate(root, 12, ""),
            role(ledger, replica));
      }
    }
    return table;
  }

  private static String role(LedgerStatus ledger, ReplicaStatus replica) {
    if (!replica.getProblem().isEmpty()) {
      return (replica.getStalled() ? "stalled: " : "stopped: ") + replica.getProblem();
    }
    if (replica.getRootHash().isEmpty()) {
      return "no answer";
    }
    if (ledger.getLeader().isEmpty()) {
      return "without a leader";
    }
    return replica.getNode().equals(ledger.getLeader())
        ? "leader"
        : replica.getVoting() ? "follower" : "catching up";
  }
}
