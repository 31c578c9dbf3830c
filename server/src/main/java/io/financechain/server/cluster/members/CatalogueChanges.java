package io.financechain.server.cluster.members;

import static io.financechain.v1.ErrorReason.CLUSTER_UNCHANGED;
import static io.financechain.v1.ErrorReason.NODE_NOT_FOUND;
import static java.util.Objects.requireNonNull;

import com.google.common.collect.Sets;
import io.financechain.server.cluster.raft.NodeOptions;
import io.financechain.server.engine.Ledgers;
import io.financechain.server.ledger.ApiLevels;
import io.financechain.server.ledger.Asset;
import io.financechain.server.ledger.Names;
import io.financechain.server.refusal.Refusal;
import io.financechain.server.refusal.RefusalException;
import io.financechain.server.store.v1.ClusterRecord;
import io.financechain.server.store.v1.LedgerRecord;
import io.financechain.server.store.v1.NodeRecord;
import io.financechain.server.store.v1.NodeReport;
import io.financechain.server.store.v1.ReplicaReport;
import io.financechain.server.wire.AssetMessages;
import io.financechain.v1.ClusterStatus;
import io.financechain.v1.Header;
import io.financechain.v1.NodeStatus;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Changes the catalogue, while this node leads it. One thread does so, and may block. */
public final class CatalogueChanges {
  private static final Logger LOG = LoggerFactory.getLogger(CatalogueChanges.class);

  private final NodeOptions options;
  private final Catalogue catalogue;
  private final Gossip gossip;
  private final Function<ClusterRecord, ClusterStatus> statusOf;
  private final Supplier<NodeReport> own;

  public CatalogueChanges(
      NodeOptions options,
      Catalogue catalogue,
      Gossip gossip,
      Function<ClusterRecord, ClusterStatus> statusOf,
      Supplier<NodeReport> own) {
    this.options = options;
    this.catalogue = catalogue;
    this.gossip = gossip;
    this.statusOf = statusOf;
    this.own = own;
  }

  public Header createLedger(
      String name, @Nullable Asset defaultAsset, int replicas, boolean strict) {
    raiseLevelIfAllCan();
    Header header =
        Ledgers.newHeader(
            defaultAsset != null
                ? defaultAsset
                : AssetMessages.of(
                    Placement.header(
                            requireNonNull(Placement.ledger(catalogue.cluster(), Ledgers.DEFAULT)))
                        .getDefaultAsset()));
    catalogue.change(
        cluster -> {
          if (Placement.ledger(cluster, name) != null) {
            throw RefusalException.ledgerExists(name);
          }
          if (strict && ClusterLevel.of(cluster) < ApiLevels.LATEST) {
            throw ClusterLevel.tooLow("a strict ledger", cluster, gossip, ownId());
          }
          return ClusterLevel.begin(
              Placement.withLedger(
                  cluster, name, header.toByteString(), replicas, gossip.up(), null),
              name,
              strict);
        });
    LOG.info("Made the ledger {}", name);
    return header;
  }

  public void add(String name, String address) {
    if (!Names.isPlain(name)) {
      throw RefusalException.invalid("a node's name is " + Names.PLAIN);
    }
    if (!NodeOptions.isAddress(address)) {
      throw RefusalException.invalid("address must be HOST:PORT, but is " + Refusal.quote(address));
    }
    String hostProblem = NodeOptions.hostProblem(address);
    if (hostProblem != null) {
      throw RefusalException.invalid(hostProblem);
    }
    if (options.tls() == null && !options.insecure() && !NodeOptions.isLoopback(address)) {
      throw unchanged(
          address + " is not loopback, and the nodes run without --peer-cert or --insecure");
    }
    NodeReport report = ask(address);
    NodeRecord node = report.getIdentity().getNode().toBuilder().setAddress(address).build();
    if (!node.getName().equals(name)) {
      throw unchanged("the node at " + address + " is called " + node.getName());
    }
    catalogue.change(
        cluster -> {
          NodeRecord namesake = Placement.named(cluster, name);
          if (namesake != null && namesake.getId().equals(node.getId()) && !namesake.getLeaving()) {
            return cluster;
          }
          String obstacle = obstacle(report);
          if (obstacle != null) {
            throw unchanged("the node " + name + " " + obstacle);
          }
          if (namesake == null) {
            return Placement.withNode(cluster, node, Sets.union(gossip.up(), Set.of(node.getId())));
          }
          if (namesake.getLeaving() || !namesake.getAddress().equals(address)) {
            throw unchanged(
                "the cluster has a node "
                    + name
                    + " at "
                    + namesake.getAddress()
                    + "; remove that first");
          }
          return Placement.withNewDisk(cluster, namesake, node.getId());
        });
    LOG.info("Adding the node {}", name);
  }

  public void remove(String name) {
    // A node that has only just stopped must not be counted on.
    gossip.refresh();
    catalogue.change(
        cluster -> {
          NodeRecord node = Placement.named(cluster, name);
          if (node == null) {
            throw new RefusalException(
                NODE_NOT_FOUND, "node " + Refusal.quote(name) + " does not exist");
          }
          if (node.getLeaving()) {
            return cluster;
          }
          if (!gossip.isMajorityUp(
              Sets.difference(Placement.ids(Placement.staying(cluster)), Set.of(node.getId())))) {
            throw unchanged("without " + name + ", the nodes that answer would be no majority");
          }
          ClusterRecord next = Placement.withLeaving(cluster, node, gossip.up());
          for (LedgerRecord ledger : cluster.getLedgersList()) {
            Set<String> keepers =
                Set.copyOf(
                    requireNonNull(Placement.ledger(next, ledger.getName())).getReplicasList());
            if (ledger.getReplicasList().contains(node.getId())
                && (leadersReplica(ledger.getName()) == null || !gossip.isMajorityUp(keepers))) {
              throw unchanged(
                  "the ledger "
                      + ledger.getName()
                      + " has too few replicas up to move the one on "
                      + name);
            }
          }
          return next;
        });
    LOG.info("Removing the node {}", name);
  }

  public void rebalance() {
    gossip.refresh();
    catalogue.change(
        cluster -> {
          if (cluster.getRebalancing()) {
            return cluster;
          }
          for (NodeStatus node : statusOf.apply(cluster).getNodesList()) {
            if (!node.getProblem().isEmpty()) {
              throw unchanged(
                  "the node "
                      + node.getName()
                      + " must be mended or removed first: "
                      + node.getProblem());
            }
            if (node.getVersion().equals(Gossip.FIRST_VERSION)) {
              throw unchanged(
                  "the node "
                      + node.getName()
                      + " must be upgraded first: version "
                      + node.getVersion()
                      + " cannot give up a replica");
            }
          }
          return cluster.toBuilder().setRebalancing(Rebalance.next(cluster) != null).build();
        });
  }

  /**
   * Raises the level, takes back nodes that have lost their disks, drops those that have left all
   * ledgers, and goes on with a rebalancing.
   */
  public void tidy() {
    raiseLevelIfAllCan();
    for (NodeRecord node : catalogue.cluster().getNodesList()) {
      PeerLink link = gossip.at(gossip.address(node));
      NodeReport there = link == null ? null : link.report();
      if (node.getLeaving() && hasLeftAllLedgers(node)) {
        catalogue.change(cluster -> Placement.without(cluster, node));
        LOG.info("The node {} has left", node.getName());
      } else if (!node.getLeaving() && there != null && isNewSelf(there, node)) {
        catalogue.change(
            cluster -> Placement.withNewDisk(cluster, node, there.getIdentity().getNode().getId()));
        LOG.warn(
            "The node {} is back with an empty folder, and takes the place of its former self",
            node.getName());
      }
    }
    if (catalogue.cluster().getRebalancing() && isReadyForAMove(catalogue.cluster())) {
      catalogue.change(cluster -> isReadyForAMove(cluster) ? moved(cluster) : cluster);
    }
  }

  private void raiseLevelIfAllCan() {
    Predicate<ClusterRecord> isDue =
        cluster ->
            ClusterLevel.of(cluster) < ApiLevels.LATEST
                && ClusterLevel.behind(cluster, gossip, ownId()).isEmpty();
    if (isDue.test(catalogue.cluster())) {
      catalogue.change(
          cluster ->
              isDue.test(cluster)
                  ? cluster.toBuilder().setApiLevel(ApiLevels.LATEST).build()
                  : cluster);
      LOG.info(
          "Every node is upgraded, so ledgers can be raised to API level {}", ApiLevels.LATEST);
    }
  }

  private String ownId() {
    return own.get().getIdentity().getNode().getId();
  }

  /** The last move must be over, and nothing else amiss. */
  private boolean isReadyForAMove(ClusterRecord cluster) {
    ClusterStatus status = statusOf.apply(cluster.toBuilder().clearRebalancing().build());
    return status.getHealthy()
        && status.getLedgersList().stream()
            .allMatch(ledger -> ledger.getLeader().equals(ledger.getReplicas(0).getNode()));
  }

  private static ClusterRecord moved(ClusterRecord cluster) {
    Rebalance.Move move = Rebalance.next(cluster);
    if (move == null) {
      LOG.info("The replicas and leaders are spread evenly");
      return cluster.toBuilder().clearRebalancing().build();
    }
    LOG.info("Moving the ledger {} to {}", move.ledger(), move.replicas());
    return move.applyTo(cluster);
  }

  private boolean isNewSelf(NodeReport there, NodeRecord node) {
    NodeRecord found = there.getIdentity().getNode();
    return found.getName().equals(node.getName())
        && !found.getId().equals(node.getId())
        && obstacle(there) == null;
  }

  /** A leader with an older catalogue might yet make it a voter. */
  private boolean hasLeftAllLedgers(NodeRecord node) {
    ClusterRecord cluster = catalogue.cluster();
    return gossip.reports().entrySet().stream()
            .allMatch(
                other ->
                    other.getValue().getCatalogueVersion() == cluster.getVersion()
                        || !other.getValue().getIdentity().getJoined()
                        || gossip.replica(other.getKey(), Catalogue.GROUP) == null)
        && cluster.getLedgersList().stream()
            .map(ledger -> leadersReplica(ledger.getName()))
            .allMatch(
                replica -> replica != null && !replica.getVotersList().contains(node.getId()));
  }

  private @Nullable ReplicaReport leadersReplica(String ledger) {
    return gossip.leader(ledger, own.get()).getReplicasMap().get(ledger);
  }

  /** Returns why a node cannot be taken in, or null. */
  private @Nullable String obstacle(NodeReport node) {
    NodeReport self = own.get();
    if (!node.getVerifierKey().equals(self.getVerifierKey())) {
      return "has another --signing-key";
    }
    if (ClusterLevel.of(node) < ClusterLevel.of(catalogue.cluster())) {
      return "runs an older version than the cluster takes; upgrade it first";
    }
    if (!node.getIdentity().hasFounding()) {
      return "has not found this cluster; its log says why";
    }
    if (!node.getIdentity().getClusterId().equals(self.getIdentity().getClusterId())) {
      return "is of another cluster; start it on an empty folder, with a member of this one among its --peers";
    }
    return node.getIdentity().getJoined()
        ? "was a member before; start it on an empty folder"
        : null;
  }

  private NodeReport ask(String address) {
    try (PeerLink link = new PeerLink(address, options.tls())) {
      NodeReport report = link.poll().join();
      if (report == null) {
        throw unchanged(
            "no node answers at "
                + address
                + " ("
                + link.problem()
                + "); start it first, and give its Raft address");
      }
      return report;
    }
  }

  private static RefusalException unchanged(String cause) {
    return new RefusalException(CLUSTER_UNCHANGED, cause);
  }
}
