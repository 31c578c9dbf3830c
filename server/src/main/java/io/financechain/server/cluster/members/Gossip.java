package io.financechain.server.cluster.members;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;
import static java.util.concurrent.CompletableFuture.completedFuture;

import com.google.common.collect.Maps;
import com.google.common.collect.Sets;
import io.financechain.server.cluster.raft.NodeOptions;
import io.financechain.server.store.v1.ClusterRecord;
import io.financechain.server.store.v1.LedgerRecord;
import io.financechain.server.store.v1.NodeRecord;
import io.financechain.server.store.v1.NodeReport;
import io.financechain.server.store.v1.ReplicaReport;
import io.grpc.Channel;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * What this node knows of the cluster: its catalogue, and what each node said a moment ago. It
 * finds leaders and guides changes, but no answer's safety rests on it.
 */
public final class Gossip implements AutoCloseable {
  /** The version of a node whose report names none. */
  public static final String FIRST_VERSION = "0.1.0";

  private final NodeOptions options;
  private final Identity identity;
  private final Catalogue catalogue;
  private final Map<String, PeerLink> links = new ConcurrentHashMap<>();

  public Gossip(NodeOptions options, Identity identity, Catalogue catalogue) {
    this.options = options;
    this.identity = identity;
    this.catalogue = catalogue;
  }

  /** Asks each other node for its report. Until it is a member, that includes all of --peers. */
  public void poll() {
    Set<String> addresses = new HashSet<>();
    catalogue.cluster().getNodesList().forEach(node -> addresses.add(address(node)));
    if (!identity.record().getJoined()) {
      addresses.addAll(options.peers().values());
    }
    addresses.remove(options.address());
    addresses.forEach(
        address -> links.computeIfAbsent(address, at -> new PeerLink(at, options.tls())).poll());
    for (String gone : List.copyOf(Sets.difference(links.keySet(), addresses))) {
      requireNonNull(links.remove(gone)).close();
    }
  }

  /**
   * Returns where this node reaches another. For a founder that is what --peers says now, so that a
   * cluster can move.
   */
  public String address(NodeRecord node) {
    NodeRecord founder = Placement.named(identity.record().getFounding(), node.getName());
    return founder != null && founder.getAddress().equals(node.getAddress())
        ? options.peers().getOrDefault(node.getName(), node.getAddress())
        : node.getAddress();
  }

  /**
   * The same by an id. One that has been replaced or dropped is given this node's, which refuses
   * it.
   */
  public String addressOf(String id) {
    NodeRecord node = Placement.node(catalogue.cluster(), id);
    return node != null ? address(node) : options.address();
  }

  /** Returns once every report is from after this call. It blocks. */
  void refresh() {
    // The first answer may be to a question from before.
    links.values().stream()
        .map(
            link ->
                link.poll()
                    .thenCompose(report -> report == null ? completedFuture(null) : link.poll()))
        .toList()
        .forEach(CompletableFuture::join);
  }

  @Nullable PeerLink at(String address) {
    return links.get(address);
  }

  /** Visits the other nodes of this cluster that answer, members or not. */
  public void forEach(BiConsumer<PeerLink, NodeReport> visitor) {
    String clusterId = identity.record().getClusterId();
    for (PeerLink link : links.values()) {
      NodeReport report = link.report();
      if (report != null && report.getIdentity().getClusterId().equals(clusterId)) {
        visitor.accept(link, report);
      }
    }
  }

  /** Returns their reports by their ids. */
  public Map<String, NodeReport> reports() {
    Map<String, NodeReport> reports = new HashMap<>();
    forEach((link, report) -> reports.put(report.getIdentity().getNode().getId(), report));
    return reports;
  }

  /** Returns their ids, and this node's. */
  public Set<String> up() {
    return Sets.union(reports().keySet(), Set.of(identity.id()));
  }

  boolean isMajorityUp(Set<String> ids) {
    return isMajority(up(), ids);
  }

  public static boolean isMajority(Set<String> some, Set<String> all) {
    return 2 * Sets.intersection(all, some).size() > all.size();
  }

  /** Returns the other members that do not answer, by their ids, and why. */
  public Map<String, String> unreachable() {
    Set<String> up = up();
    Map<String, String> causes = new HashMap<>();
    for (NodeRecord node : catalogue.cluster().getNodesList()) {
      if (!up.contains(node.getId())) {
        PeerLink link = at(address(node));
        causes.put(
            node.getId(),
            link != null && link.report() == null
                ? link.problem()
                : "another node, or another folder, is at its address");
      }
    }
    return causes;
  }

  /** Returns whether another node could ask a majority of some voters for their votes. */
  public boolean reachesAMajority(String id, Set<String> voters) {
    NodeReport report = reports().get(id);
    return report != null
        && isMajority(Sets.difference(voters, report.getUnreachableMap().keySet()), voters);
  }

  /** Returns the ids of the nodes that answer this one, but get no answer from it. */
  public Set<String> unheardBy() {
    return Maps.filterValues(reports(), report -> report.containsUnreachable(identity.id()))
        .keySet();
  }

  /**
   * Returns how many more links of another node are broken, in either direction, than of this one.
   * It is 0 for a node that does not tell.
   */
  public int moreBrokenLinks(String id) {
    NodeReport other = reports().get(id);
    return other == null || other.getVersion().isEmpty()
        ? 0
        : other.getUnreachableCount()
            + other.getUnheardByCount()
            - unreachable().size()
            - unheardBy().size();
  }

  public @Nullable Channel channel(String id) {
    List<Channel> found = new ArrayList<>(1);
    forEach(
        (link, report) -> {
          if (report.getIdentity().getNode().getId().equals(id)) {
            found.add(link.channel());
          }
        });
    return found.isEmpty() ? null : found.get(0);
  }

  /** Returns the other nodes' replicas of a group, by their ids, in a map of the caller's own. */
  public Map<String, ReplicaReport> replicas(String group) {
    Map<String, ReplicaReport> replicas = new HashMap<>();
    reports()
        .forEach(
            (id, report) -> {
              if (report.containsReplicas(group)) {
                replicas.put(id, report.getReplicasOrThrow(group));
              }
            });
    return replicas;
  }

  /** Returns another node's replica of a group, if that is running and not stalled. */
  public @Nullable ReplicaReport replica(String id, String group) {
    ReplicaReport replica = replicas(group).get(id);
    return replica != null && replica.getProblem().isEmpty() ? replica : null;
  }

  /** Returns the other node that leads a group in the latest term after a given one, or null. */
  public @Nullable NodeReport leader(String group, long afterTerm) {
    return reports().values().stream()
        .filter(report -> leadingTerm(report, group) > afterTerm)
        .max(Comparator.comparingLong(report -> leadingTerm(report, group)))
        .orElse(null);
  }

  /** Returns the node that leads a group, which may be this one; or an empty report. */
  public NodeReport leader(String group, NodeReport own) {
    long ownTerm = leadingTerm(own, group);
    return requireNonNullElse(
        leader(group, ownTerm), ownTerm > 0 ? own : NodeReport.getDefaultInstance());
  }

  /** Returns the highest sequence that another replica of a ledger has, if it takes part. */
  public OptionalLong bestFollower(String ledger) {
    return replicas(ledger).values().stream()
        .filter(replica -> replica.getProblem().isEmpty() && replica.getIndex() >= 0)
        .mapToLong(ReplicaReport::getSequence)
        .max();
  }

  /** With an older catalogue, a leader would undo a change. */
  public boolean hasLatestCatalogue() {
    long version = catalogue.cluster().getVersion();
    return reports().values().stream().allMatch(report -> report.getCatalogueVersion() <= version);
  }

  public GroupPlan plan(String group) {
    ClusterRecord cluster = catalogue.cluster();
    if (group.equals(Catalogue.GROUP)) {
      return new GroupPlan(
          addresses(cluster.getNodesList()),
          addresses(identity.record().getFounding().getNodesList()),
          Optional.empty(),
          1);
    }
    LedgerRecord ledger = requireNonNull(Placement.ledger(cluster, group));
    return new GroupPlan(
        addresses(
            cluster.getNodesList().stream()
                .filter(node -> ledger.getReplicasList().contains(node.getId()))
                .toList()),
        addresses(ledger.getFoundersList()),
        Optional.of(ledger.getReplicas(0)),
        Math.min(2, Math.min(ledger.getFirstReplicas(), ledger.getReplicasCount())));
  }

  @Override
  public void close() {
    links.values().forEach(PeerLink::close);
  }

  private static long leadingTerm(NodeReport report, String group) {
    return report.getReplicasOrDefault(group, ReplicaReport.getDefaultInstance()).getLeadingTerm();
  }

  private Map<String, String> addresses(List<NodeRecord> nodes) {
    return nodes.stream().collect(Collectors.toMap(NodeRecord::getId, this::address));
  }
}
