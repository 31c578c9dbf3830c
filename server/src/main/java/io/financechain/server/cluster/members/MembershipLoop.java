package io.financechain.server.cluster.members;

import io.financechain.server.cluster.raft.NodeOptions;
import io.financechain.server.cluster.raft.Raft;
import io.financechain.server.store.v1.ClusterRecord;
import io.financechain.server.store.v1.IdentityRecord;
import io.financechain.server.store.v1.NodeReport;
import java.io.IOException;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Takes a node from an empty folder to a member, and keeps it one. It does a round at a time. */
public final class MembershipLoop {
  private static final Logger LOG = LoggerFactory.getLogger(MembershipLoop.class);

  private static final String READY = "Ready: the cluster has a majority";

  /** Calls wait for the next leader, so a load balancer need not hear of so short a gap. */
  private static final int ROUNDS_OF_A_HANDOVER = 3;

  private final NodeOptions options;
  private final Identity identity;
  private final Gossip gossip;
  private final Catalogue catalogue;
  private final Raft raft;
  private final LocalReplicas replicas;
  private final Supplier<NodeReport> own;
  private final Consumer<Boolean> readiness;

  private boolean removed;
  private long roundsNotReady;
  private String lastSaid = "";

  /** The replicas on this node, as far as its membership decides about them. */
  public interface LocalReplicas {
    /** Starts those that the catalogue has placed here, and drops those that it has moved away. */
    void follow(ClusterRecord cluster) throws IOException;

    /** Returns whether one of them serves as its group's leader. */
    boolean leads(String group);

    void close();
  }

  public MembershipLoop(
      NodeOptions options,
      Identity identity,
      Catalogue catalogue,
      Gossip gossip,
      Raft raft,
      LocalReplicas replicas,
      Supplier<NodeReport> own,
      Consumer<Boolean> readiness) {
    this.options = options;
    this.identity = identity;
    this.gossip = gossip;
    this.raft = raft;
    this.catalogue = catalogue;
    this.replicas = replicas;
    this.own = own;
    this.readiness = readiness;
  }

  public void round() {
    String obstacle;
    try {
      obstacle = advance();
    } catch (IOException | RuntimeException | Error e) {
      obstacle = String.valueOf(e.getMessage());
      if (!lastSaid.endsWith(obstacle)) {
        LOG.error("The node's upkeep failed", e);
      }
    }
    roundsNotReady = obstacle == null ? 0 : roundsNotReady + 1;
    String news = obstacle == null ? READY : "Not ready: " + obstacle;
    if (!news.equals(lastSaid)
        && (!lastSaid.equals(READY) || roundsNotReady > ROUNDS_OF_A_HANDOVER)) {
      readiness.accept(obstacle == null);
      LOG.info(news);
      lastSaid = news;
    }
  }

  /** Returns why the node is not ready, or null. */
  private @Nullable String advance() throws IOException {
    if (!identity.hasCluster()) {
      try {
        IdentityRecord found = Founding.settle(own.get(), options.peers().keySet(), answers());
        identity.change(before -> found.toBuilder());
      } catch (Founding.NotYet e) {
        return e.getMessage();
      }
    }
    removed = removed || wasRemoved();
    if (removed) {
      replicas.close();
      return "this node has been removed from its cluster. Stop it; to add it again, start it on an empty folder";
    }
    gossip.forEach(
        (link, report) ->
            raft.learn(Raft.peer(report.getIdentity().getNode().getId(), link.address)));
    ClusterRecord cluster = catalogue.cluster();
    if (!identity.record().getJoined() && Placement.node(cluster, identity.id()) != null) {
      identity.change(member -> member.setJoined(true));
    }
    replicas.follow(cluster);
    if (!identity.record().getJoined()) {
      return "this node waits to be taken in. If it is a new one, run: financechain cluster add "
          + options.name()
          + " "
          + options.address();
    }
    if (!hasLeader(Catalogue.GROUP)) {
      return "no majority of the nodes is known to be up";
    }
    return cluster.getLedgersList().stream().anyMatch(ledger -> hasLeader(ledger.getName()))
        ? null
        : "no ledger has a leader";
  }

  private boolean hasLeader(String group) {
    return replicas.leads(group) || gossip.leader(group, 0) != null;
  }

  /**
   * It goes on voting until the catalogue's group has dropped it too, as that may need its vote.
   */
  private boolean wasRemoved() {
    NodeReport leader = gossip.leader(Catalogue.GROUP, 0);
    return identity.record().getJoined()
        && leader != null
        && leader.getCatalogueVersion() >= catalogue.cluster().getVersion()
        && !leader.getMembersList().contains(identity.id())
        && !leader.getReplicasOrThrow(Catalogue.GROUP).getVotersList().contains(identity.id());
  }

  private SortedMap<String, NodeReport> answers() {
    SortedMap<String, NodeReport> answers = new TreeMap<>(Map.of(options.name(), own.get()));
    options
        .peers()
        .forEach(
            (name, address) -> {
              PeerLink link = gossip.at(address);
              NodeReport report = link == null ? null : link.report();
              if (report != null) {
                answers.put(name, report);
              }
            });
    return answers;
  }
}
