package io.financechain.server.cluster;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Lists;
import io.financechain.server.store.v1.ClusterRecord;
import io.financechain.server.store.v1.LedgerRecord;
import io.financechain.server.store.v1.NodeRecord;
import io.financechain.server.store.v1.NodeReport;
import io.financechain.server.store.v1.ReplicaReport;
import io.financechain.v1.ClusterStatus;
import io.financechain.v1.LedgerStatus;
import io.financechain.v1.NodeStatus;
import io.financechain.v1.ReplicaStatus;
import java.util.Map;
import java.util.Set;

/** Puts the catalogue and the nodes' reports together, for an operator. */
final class Overview {
  private final ClusterRecord cluster;
  private final Gossip gossip;
  private final NodeReport own;
  private final Map<String, NodeReport> reports;

  private Overview(ClusterRecord cluster, Gossip gossip, NodeReport own) {
    this.cluster = cluster;
    this.gossip = gossip;
    this.own = own;
    this.reports = gossip.reports();
    reports.put(own.getIdentity().getNode().getId(), own);
  }

  static ClusterStatus of(ClusterRecord cluster, Gossip gossip, NodeReport own) {
    return new Overview(cluster, gossip, own).status();
  }

  private ClusterStatus status() {
    NodeReport leader = gossip.leader(Catalogue.GROUP, own);
    boolean settled =
        voters(Catalogue.GROUP).equals(Placement.ids(Placement.staying(cluster)))
            && leader.getCatalogueVersion() == cluster.getVersion()
            && cluster.getNodesList().stream().noneMatch(NodeRecord::getLeaving)
            && cluster.getLedgersList().stream()
                .allMatch(
                    ledger ->
                        voters(ledger.getName()).equals(Set.copyOf(ledger.getReplicasList())));
    ClusterStatus.Builder status =
        ClusterStatus.newBuilder()
            .setNode(name(own))
            .setLeader(name(leader))
            .setSettled(settled && own.getIdentity().hasFounding())
            .addAllNodes(Lists.transform(cluster.getNodesList(), this::node))
            .addAllLedgers(Lists.transform(cluster.getLedgersList(), this::ledger));
    return status
        .setHealthy(
            status.getSettled()
                && status.getNodesList().stream().allMatch(node -> node.getProblem().isEmpty())
                && status.getLedgersList().stream().allMatch(Overview::isCaughtUp))
        .build();
  }

  private static boolean isCaughtUp(LedgerStatus ledger) {
    long latest =
        ledger.getReplicasList().stream().mapToLong(ReplicaStatus::getSequence).max().orElse(0);
    return ledger.getReplicasList().stream()
        .allMatch(
            replica ->
                !replica.getRootHash().isEmpty()
                    && replica.getProblem().isEmpty()
                    && latest - replica.getSequence() <= ReplicatedLog.MAX_LAG);
  }

  private NodeStatus node(NodeRecord node) {
    String address = gossip.address(node);
    NodeStatus.Builder status =
        NodeStatus.newBuilder()
            .setName(node.getName())
            .setAddress(address)
            .setLeaving(node.getLeaving());
    NodeReport report = reports.get(node.getId());
    if (report == null) {
      Link link = gossip.at(address);
      return status
          .setProblem(
              link != null && link.report() == null
                  ? link.problem()
                  : "another node, or another folder, is at its address")
          .build();
    }
    return status
        .setReachable(true)
        .setGrpcAddress(report.getGrpcAddress())
        .setHttpAddress(report.getHttpAddress())
        .setProblem(
            report.getVerifierKey().equals(own.getVerifierKey())
                ? replica(node.getId(), Catalogue.GROUP).getProblem()
                : "it has another --signing-key")
        .build();
  }

  private LedgerStatus ledger(LedgerRecord ledger) {
    LedgerStatus.Builder status =
        LedgerStatus.newBuilder()
            .setName(ledger.getName())
            .setLeader(name(gossip.leader(ledger.getName(), own)));
    Set<String> voters = voters(ledger.getName());
    for (String id : ledger.getReplicasList()) {
      ReplicaReport replica = replica(id, ledger.getName());
      status
          .addReplicasBuilder()
          .setNode(requireNonNull(Placement.node(cluster, id)).getName())
          .setVoting(voters.contains(id))
          .setSequence(replica.getSequence())
          .setRootHash(replica.getRootHash())
          .setProblem(replica.getProblem());
    }
    return status.build();
  }

  private ReplicaReport replica(String id, String group) {
    return reports
        .getOrDefault(id, NodeReport.getDefaultInstance())
        .getReplicasOrDefault(group, ReplicaReport.getDefaultInstance());
  }

  private Set<String> voters(String group) {
    return Set.copyOf(
        gossip
            .leader(group, own)
            .getReplicasOrDefault(group, ReplicaReport.getDefaultInstance())
            .getVotersList());
  }

  private static String name(NodeReport report) {
    return report.getIdentity().getNode().getName();
  }
}
