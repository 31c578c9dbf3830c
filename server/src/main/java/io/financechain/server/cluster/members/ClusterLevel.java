package io.financechain.server.cluster.members;

import io.financechain.server.ledger.ApiLevels;
import io.financechain.server.refusal.RefusalException;
import io.financechain.server.store.v1.ClusterRecord;
import io.financechain.server.store.v1.NodeRecord;
import io.financechain.server.store.v1.NodeReport;
import java.util.List;
import java.util.Map;

/**
 * The API level that a cluster's ledgers may have. It rises by itself once every member runs a
 * program that can take it, and from then on no other joins.
 */
public final class ClusterLevel {
  private ClusterLevel() {}

  public static int of(ClusterRecord cluster) {
    return ApiLevels.read(cluster.getApiLevel());
  }

  /** Returns the highest level that a node's program can take. */
  public static int of(NodeReport node) {
    return ApiLevels.read(node.getApiLevel());
  }

  /** Returns the refusal of something that needs the latest level, which the cluster lacks. */
  public static RefusalException tooLow(
      String what, ClusterRecord cluster, Gossip gossip, String self) {
    List<String> behind = behind(cluster, gossip, self);
    return RefusalException.invalid(
        what
            + " needs every node to be upgraded and running"
            + (behind.isEmpty()
                ? ", which the cluster has not yet noted; try again"
                : ", and these are not: " + String.join(", ", behind)));
  }

  /** Returns the names of the other members that are not known to take the latest level. */
  static List<String> behind(ClusterRecord cluster, Gossip gossip, String self) {
    Map<String, NodeReport> reports = gossip.reports();
    return cluster.getNodesList().stream()
        .filter(node -> !node.getId().equals(self))
        .filter(
            node ->
                of(reports.getOrDefault(node.getId(), NodeReport.getDefaultInstance()))
                    < ApiLevels.LATEST)
        .map(NodeRecord::getName)
        .toList();
  }

  /**
   * Returns a catalogue in which a ledger that has just been added begins at the cluster's level.
   */
  static ClusterRecord begin(ClusterRecord cluster, String ledger, boolean isStrict) {
    ClusterRecord.Builder next = cluster.toBuilder();
    next.getLedgersBuilderList().stream()
        .filter(record -> record.getName().equals(ledger))
        .forEach(
            record -> record.setFirstApiLevel(cluster.getApiLevel()).setBeginsStrict(isStrict));
    return next.build();
  }
}
