package io.financechain.server.api.metrics;

import io.financechain.v1.ClusterStatus;
import io.financechain.v1.LedgerStatus;
import io.financechain.v1.ReplicaStatus;
import java.util.LongSummaryStatistics;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** What an operator of a cluster alerts on, as this node sees it. */
public final class ClusterMeters {
  private ClusterMeters() {}

  public static void follow(Meters meters, Supplier<ClusterStatus> cluster) {
    meters.gauge(
        "cluster.nodes.down",
        "Nodes that do not answer",
        () -> cluster.get().getNodesList().stream().filter(node -> !node.getReachable()).count());
    meters.gauge(
        "cluster.ledgers.leaderless",
        "Ledgers that take no calls",
        () ->
            cluster.get().getLedgersList().stream()
                .filter(ledger -> ledger.getLeader().isEmpty())
                .count());
    meters.gauge(
        "cluster.replicas.stopped",
        "Replicas that a failure has stopped",
        () ->
            replicas(cluster.get())
                .filter(replica -> !replica.getProblem().isEmpty() && !replica.getStalled())
                .count());
    meters.gauge(
        "cluster.replicas.stalled",
        "Replicas whose disk hangs, that do not hear their leader, or that make no progress",
        () -> replicas(cluster.get()).filter(ReplicaStatus::getStalled).count());
    meters.gauge(
        "cluster.nodes.differing",
        "Nodes with another version or other access flags",
        () ->
            cluster.get().getNodesList().stream()
                .filter(node -> !node.getDifference().isEmpty())
                .count());
    meters.gauge(
        "cluster.healthy",
        "1 while the cluster is healthy",
        () -> cluster.get().getHealthy() ? 1 : 0);
    meters.gauge(
        "cluster.lag",
        "The most transactions by which a replica that answers is behind",
        () ->
            cluster.get().getLedgersList().stream().mapToLong(ClusterMeters::lag).max().orElse(0));
  }

  private static Stream<ReplicaStatus> replicas(ClusterStatus cluster) {
    return cluster.getLedgersList().stream().flatMap(ledger -> ledger.getReplicasList().stream());
  }

  private static long lag(LedgerStatus ledger) {
    LongSummaryStatistics sequences =
        ledger.getReplicasList().stream()
            .filter(replica -> !replica.getRootHash().isEmpty())
            .mapToLong(ReplicaStatus::getSequence)
            .summaryStatistics();
    return sequences.getCount() == 0 ? 0 : sequences.getMax() - sequences.getMin();
  }
}
