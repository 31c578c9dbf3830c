package io.financechain.load;

import com.google.common.collect.Maps;
import io.financechain.v1.ClusterStatus;
import io.financechain.v1.LedgerStatus;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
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
      List<Driver.Caller> callers = Branch.callers(branches);
      Driver.warmUp(shape, callers);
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

  private static Result measure(
      Nodes nodes, Shape shape, List<Driver.Caller> callers, RunOptions options)
      throws InterruptedException {
    ClusterStatus before = nodes.awaitOneRoot();
    Map<String, Duration> usedBefore =
        Maps.toMap(nodes.names, name -> nodes.process(name).processorTime());
    long start = System.nanoTime();
    Driver.Phase timed = Driver.measure(shape, callers);
    ClusterStatus after = nodes.awaitOneRoot();
    double seconds = (System.nanoTime() - start) / 1e9;
    Map<String, Long> used =
        Maps.toMap(
            nodes.names,
            name -> nodes.process(name).processorTime().minus(usedBefore.get(name)).toMillis());
    Result result =
        Result.of(
            new Driver.Phase(timed.counts(), seconds, timed.latencyNanos()), options.percentiles);
    return new Result(
        result.counts(), seconds, result.latencyMillis(), null, shares(before, after, used));
  }

  /**
   * A ledger counts for its first replica, which leads it but for the seconds after an election.
   */
  private static String shares(
      ClusterStatus before, ClusterStatus after, Map<String, Long> processorMillis) {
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
    return processorMillis.keySet().stream()
        .map(
            node ->
                "%s led %s%%, stored %s%% and took %s%% of the processor time"
                    .formatted(
                        node,
                        percent(led, node),
                        percent(stored, node),
                        percent(processorMillis, node)))
        .collect(Collectors.joining("; "));
  }

  private static long percent(Map<String, Long> parts, String node) {
    return Math.round(
        100.0
            * parts.getOrDefault(node, 0L)
            / parts.values().stream().mapToLong(Long::longValue).sum());
  }
}
