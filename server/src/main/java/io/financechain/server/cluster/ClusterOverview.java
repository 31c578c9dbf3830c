package io.financechain.server.cluster;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Lists;
import io.financechain.server.cluster.members.Catalogue;
import io.financechain.server.cluster.members.Gossip;
import io.financechain.server.cluster.members.Laggards;
import io.financechain.server.cluster.members.Placement;
import io.financechain.server.cluster.members.Wording;
import io.financechain.server.store.v1.ClusterRecord;
import io.financechain.server.store.v1.LedgerRecord;
import io.financechain.server.store.v1.NodeRecord;
import io.financechain.server.store.v1.NodeReport;
import io.financechain.server.store.v1.ReplicaReport;
import io.financechain.v1.ClusterStatus;
import io.financechain.v1.LedgerStatus;
import io.financechain.v1.NodeStatus;
import io.financechain.v1.ReplicaStatus;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Puts the catalogue and the nodes' reports together, for an operator. */
final class ClusterOverview {
  private final ClusterRecord cluster;
  private final Gossip gossip;
  private final Laggards laggards;
  private final NodeReport own;
  private final Map<String, NodeReport> reports;

  private ClusterOverview(ClusterRecord cluster, Gossip gossip, Laggards laggards, NodeReport own) {
    this.cluster = cluster;
    this.gossip = gossip;
    this.laggards = laggards;
    this.own = own;
    this.reports = gossip.reports();
    reports.put(own.getIdentity().getNode().getId(), own);
  }

  static ClusterStatus of(ClusterRecord cluster, Gossip gossip, Laggards laggards, NodeReport own) {
    return new ClusterOverview(cluster, gossip, laggards, own).status();
  }

  private ClusterStatus status() {
    NodeReport leader = gossip.leader(Catalogue.GROUP, own);
    boolean settled =
        voters(Catalogue.GROUP).equals(Placement.ids(Placement.staying(cluster)))
            && !cluster.getRebalancing()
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
            .setRebalancing(cluster.getRebalancing())
            .setSettled(settled && own.getIdentity().hasFounding())
            .addAllNodes(Lists.transform(cluster.getNodesList(), this::node))
            .addAllLedgers(Lists.transform(cluster.getLedgersList(), this::ledger));
    return status
        .setHealthy(
            status.getSettled()
                && status.getNodesList().stream().allMatch(node -> node.getProblem().isEmpty())
                && status.getLedgersList().stream().allMatch(ClusterOverview::isCaughtUp))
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
    NodeStatus.Builder status =
        NodeStatus.newBuilder()
            .setName(node.getName())
            .setAddress(gossip.address(node))
            .setLeaving(node.getLeaving());
    NodeReport report = reports.get(node.getId());
    if (report == null) {
      return status.setProblem(own.getUnreachableOrDefault(node.getId(), "it is silent")).build();
    }
    return status
        .setReachable(true)
        .setGrpcAddress(report.getGrpcAddress())
        .setHttpAddress(report.getHttpAddress())
        .setProblem(problem(node.getId(), report))
        .setVersion(version(report))
        .setDifference(difference(report))
        .build();
  }

  private String problem(String id, NodeReport report) {
    if (!report.getVerifierKey().equals(own.getVerifierKey())) {
      return "it has another --signing-key";
    }
    for (ReplicaReport replica : report.getReplicasMap().values()) {
      if (replica.getStalled()) {
        return replica.getProblem();
      }
    }
    for (NodeRecord other : cluster.getNodesList()) {
      if (reports.containsKey(other.getId()) && report.containsUnreachable(other.getId())) {
        return "it cannot reach "
            + other.getName()
            + ": "
            + report.getUnreachableOrThrow(other.getId());
      }
    }
    return voters(Catalogue.GROUP).contains(id) && !report.containsReplicas(Catalogue.GROUP)
        ? "its replica of the catalogue is not running"
        : problem(id, Catalogue.GROUP);
  }

  private String problem(String id, String group) {
    ReplicaReport replica = replica(id, group);
    if (!replica.getProblem().isEmpty() || !voters(group).contains(id)) {
      return replica.getProblem();
    }
    if (replica.getLeaderless()) {
      return "it does not hear the leader of " + Wording.describe(group);
    }
    return laggards.isStuck(id, group) ? "it makes no progress in " + Wording.describe(group) : "";
  }

  private String difference(NodeReport report) {
    List<String> differences = new ArrayList<>();
    if (!version(report).equals(version(own))) {
      differences.add(
          "it runs version " + version(report) + ", and " + name(own) + " runs " + version(own));
    }
    if (!report.getVersion().isEmpty() && !report.getAccessFlags().equals(own.getAccessFlags())) {
      differences.add(
          "it has " + accessFlags(report) + ", and " + name(own) + " has " + accessFlags(own));
    }
    return String.join("; ", differences);
  }

  private static String version(NodeReport report) {
    return report.getVersion().isEmpty() ? Gossip.FIRST_VERSION : report.getVersion();
  }

  private static String accessFlags(NodeReport report) {
    return report.getAccessFlags().isEmpty() ? "no access flags" : report.getAccessFlags();
  }

  private LedgerStatus ledger(LedgerRecord ledger) {
    LedgerStatus.Builder status =
        LedgerStatus.newBuilder()
            .setName(ledger.getName())
            .setLeader(name(gossip.leader(ledger.getName(), own)));
    Set<String> voters = voters(ledger.getName());
    for (String id : ledger.getReplicasList()) {
      ReplicaReport replica = replica(id, ledger.getName());
      String problem = problem(id, ledger.getName());
      status
          .addReplicasBuilder()
          .setNode(requireNonNull(Placement.node(cluster, id)).getName())
          .setVoting(voters.contains(id))
          .setSequence(replica.getSequence())
          .setRootHash(replica.getRootHash())
          .setProblem(problem)
          .setStalled(replica.getStalled() || !problem.equals(replica.getProblem()));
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
