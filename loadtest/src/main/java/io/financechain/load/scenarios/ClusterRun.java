package io.financechain.load.scenarios;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Maps;
import io.financechain.load.drivers.Caller;
import io.financechain.load.drivers.Connections;
import io.financechain.load.drivers.Driver;
import io.financechain.load.drivers.Shape;
import io.financechain.load.reports.Result;
import io.financechain.load.servers.Nodes;
import io.financechain.load.servers.ServerProcess;
import io.financechain.load.servers.Usage;
import io.financechain.v1.ClusterStatus;
import io.financechain.v1.LedgerStatus;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * Batches against a cluster, each ledger's sent to its leader. A run's time lasts until every
 * replica has applied all of it.
 */
record ClusterRun(int nodeCount, int ledgerCount, Workloads.Workload workload)
    implements Scenario.Runner {
  @Override
  public List<Result> run(Shape shape, RunOptions options, Path folder)
      throws IOException, InterruptedException {
    List<Connections> connections = new ArrayList<>();
    try (Nodes nodes = new Nodes(nodeCount, folder, Nodes.DIRECT)) {
      nodes.start(nodes.names);
      nodes.awaitHealthy();
      Branch.createLedgers(nodes.grpcAddresses(), ledgerCount);
      List<Branch> branches = new ArrayList<>();
      for (LedgerStatus ledger : nodes.awaitHealthy().getLedgersList()) {
        ServerProcess leader = nodes.process(ledger.getLeader());
        Connections server = new Connections(leader.grpc, leader.http, ledger.getName());
        connections.add(server);
        branches.add(Branch.open(workload, server, shape));
      }
      List<Caller> callers = Branch.callers(branches);
      WarmUp.run(shape, callers, processes(nodes), options);
      List<Result> results = new ArrayList<>();
      while (results.size() < options.runs) {
        results.add(measure(nodes, shape, callers, options));
      }
      branches.parallelStream().forEach(Branch::check);
      return results;
    } finally {
      connections.forEach(Connections::close);
    }
  }

  private static List<ServerProcess> processes(Nodes nodes) {
    return nodes.names.stream().map(nodes::process).toList();
  }

  private static Result measure(Nodes nodes, Shape shape, List<Caller> callers, RunOptions options)
      throws IOException {
    ClusterStatus before = nodes.awaitOneRoot();
    Map<String, Usage> usedBefore = Maps.toMap(nodes.names, name -> nodes.process(name).usage());
    Meter meter = new Meter(processes(nodes));
    long start = System.nanoTime();
    Driver.Phase timed = Driver.measure(shape, callers);
    ClusterStatus after = nodes.awaitOneRoot();
    double seconds = (System.nanoTime() - start) / 1e9;
    Result.Cost cost = meter.cost();
    Map<String, Long> used =
        Maps.toMap(
            nodes.names,
            name ->
                nodes
                    .process(name)
                    .usage()
                    .minus(requireNonNull(usedBefore.get(name)))
                    .processorNanos());
    return Result.of(
            new Driver.Phase(timed.counts(), seconds, timed.latencyNanos()), options.percentiles)
        .with(cost)
        .withNote(shares(before, after, used));
  }

  /**
   * A ledger counts for its first replica, which leads it but for the seconds after an election.
   */
  private static String shares(
      ClusterStatus before, ClusterStatus after, Map<String, Long> processorNanos) {
    Map<String, Long> led = new HashMap<>();
    Map<String, Long> stored = new HashMap<>();
    for (int i = 0; i < after.getLedgersCount(); i++) {
      LedgerStatus ledger = after.getLedgers(i);
      long transactions =
          ledger.getReplicas(0).getSequence() - before.getLedgers(i).getReplicas(0).getSequence();
      led.merge(ledger.getReplicas(0).getNode(), transactions, Long::sum);
      ledger
          .getReplicasList()
          .forEach(replica -> stored.merge(replica.getNode(), transactions, Long::sum));
    }
    return processorNanos.keySet().stream()
        .map(
            node ->
                "%s led %s%%, stored %s%% and took %s%% of the processor time"
                    .formatted(
                        node,
                        percent(led, node),
                        percent(stored, node),
                        percent(processorNanos, node)))
        .collect(Collectors.joining("; "));
  }

  private static long percent(Map<String, Long> parts, String node) {
    return Math.round(
        100.0
            * parts.getOrDefault(node, 0L)
            / parts.values().stream().mapToLong(Long::longValue).sum());
  }
}
