package io.financechain.server.cluster.members;

import static java.util.Comparator.comparingLong;

import io.financechain.server.store.v1.ClusterRecord;
import io.financechain.server.store.v1.LedgerRecord;
import io.financechain.server.store.v1.NodeRecord;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Finds the moves that spread replicas, and then leaders, evenly over the nodes. It is a pure
 * function of the catalogue, so whichever node leads that goes on where the last one stopped.
 */
final class Rebalance {
  private Rebalance() {}

  /** A ledger, and the ids of the nodes that are to keep it. The first is to lead. */
  record Move(String ledger, List<String> replicas) {
    ClusterRecord applyTo(ClusterRecord cluster) {
      ClusterRecord.Builder next = cluster.toBuilder();
      next.getLedgersBuilderList().stream()
          .filter(moved -> moved.getName().equals(ledger))
          .forEach(moved -> moved.clearReplicas().addAllReplicas(replicas));
      return next.build();
    }
  }

  /** Returns null if the spread is as even as it can be. */
  static @Nullable Move next(ClusterRecord cluster) {
    List<String> nodes = Placement.staying(cluster).stream().map(NodeRecord::getId).toList();
    Move replica = ofAReplica(cluster, nodes);
    if (replica != null) {
      return replica;
    }
    for (String node : nodes) {
      Move leader = ofALeader(cluster, node);
      if (leader != null) {
        return leader;
      }
    }
    return null;
  }

  /** The lead goes along if that evens the leaders out too, which saves a move. */
  private static @Nullable Move ofAReplica(ClusterRecord cluster, List<String> nodes) {
    List<String> byLoad =
        nodes.stream()
            .sorted(
                comparingLong((String id) -> Placement.keeps(cluster, id))
                    .thenComparingLong(id -> Placement.leads(cluster, id)))
            .toList();
    String to = byLoad.get(0);
    String from = byLoad.get(byLoad.size() - 1);
    if (Placement.keeps(cluster, from) <= Placement.keeps(cluster, to) + 1) {
      return null;
    }
    boolean withTheLead = Placement.leads(cluster, from) > Placement.leads(cluster, to) + 1;
    LedgerRecord ledger =
        cluster.getLedgersList().stream()
            .filter(kept -> kept.getReplicasList().contains(from))
            .filter(kept -> !kept.getReplicasList().contains(to))
            .min(Comparator.comparing(kept -> kept.getReplicas(0).equals(from) != withTheLead))
            .orElseThrow();
    List<String> replicas = new ArrayList<>(ledger.getReplicasList());
    Collections.replaceAll(replicas, from, to);
    return new Move(ledger.getName(), replicas);
  }

  /**
   * Only a ledger's replicas can lead it. So a busy node may have to give a lead to one that has
   * passed another on: this finds the shortest such chain, and returns its last link.
   */
  private static @Nullable Move ofALeader(ClusterRecord cluster, String busy) {
    Set<String> seen = new HashSet<>(Set.of(busy));
    for (Queue<String> givers = new ArrayDeque<>(seen); !givers.isEmpty(); ) {
      String giver = givers.remove();
      for (LedgerRecord ledger : cluster.getLedgersList()) {
        List<String> replicas = new ArrayList<>(ledger.getReplicasList());
        for (int i = 1; i < replicas.size() && replicas.get(0).equals(giver); i++) {
          if (Placement.leads(cluster, busy) > Placement.leads(cluster, replicas.get(i)) + 1) {
            Collections.swap(replicas, 0, i);
            return new Move(ledger.getName(), replicas);
          }
          if (seen.add(replicas.get(i))) {
            givers.add(replicas.get(i));
          }
        }
      }
    }
    return null;
  }
}
