package io.financechain.server.cluster.members;

import static io.financechain.v1.ErrorReason.TOO_MANY_LEDGERS;
import static java.util.Objects.requireNonNull;

import com.google.protobuf.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import io.financechain.server.refusal.RefusalException;
import io.financechain.server.store.database.StorageException;
import io.financechain.server.store.v1.ClusterRecord;
import io.financechain.server.store.v1.ClusterRecordOrBuilder;
import io.financechain.server.store.v1.LedgerRecord;
import io.financechain.server.store.v1.NodeRecord;
import io.financechain.v1.Header;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Which nodes keep which ledger, as pure functions on the catalogue. */
public final class Placement {
  static final int USUAL_REPLICAS = 3;

  /** Each keeps some megabytes of its log in the heap. */
  static final int MAX_REPLICAS_ON_A_NODE = 32;

  private Placement() {}

  public static @Nullable NodeRecord node(ClusterRecord cluster, String id) {
    return cluster.getNodesList().stream()
        .filter(node -> node.getId().equals(id))
        .findAny()
        .orElse(null);
  }

  static @Nullable NodeRecord named(ClusterRecord cluster, String name) {
    return cluster.getNodesList().stream()
        .filter(node -> node.getName().equals(name))
        .findAny()
        .orElse(null);
  }

  public static @Nullable LedgerRecord ledger(ClusterRecord cluster, String name) {
    return cluster.getLedgersList().stream()
        .filter(ledger -> ledger.getName().equals(name))
        .findAny()
        .orElse(null);
  }

  public static Set<String> ids(List<NodeRecord> nodes) {
    return nodes.stream().map(NodeRecord::getId).collect(Collectors.toSet());
  }

  public static List<NodeRecord> staying(ClusterRecord cluster) {
    return cluster.getNodesList().stream().filter(node -> !node.getLeaving()).toList();
  }

  public static Header header(LedgerRecord ledger) {
    try {
      return Header.parseFrom(ledger.getHeader());
    } catch (InvalidProtocolBufferException e) {
      throw new StorageException(
          "the catalogue's header of the ledger " + ledger.getName() + " is damaged", e);
    }
  }

  /**
   * Adds a ledger. The node that leads the fewest leads it, and those that keep the fewest keep it.
   *
   * @param replicas 0 for the usual number
   * @param up the ids of the nodes that answer, which come first
   * @param holder the id of the node whose copy seeds it, or null if it is empty
   */
  static ClusterRecord withLedger(
      ClusterRecord cluster,
      String name,
      ByteString header,
      int replicas,
      Set<String> up,
      @Nullable String holder) {
    int nodes = staying(cluster).size();
    if (replicas > nodes) {
      throw RefusalException.invalid(
          "replicas is " + replicas + ", which is more than the cluster has nodes");
    }
    int wanted = replicas == 0 ? USUAL_REPLICAS : replicas;
    int count = Math.min(wanted, nodes);
    List<String> free = leastLoaded(cluster, up);
    if (free.size() < count) {
      throw new RefusalException(
          TOO_MANY_LEDGERS,
          "too many nodes have their limit of " + MAX_REPLICAS_ON_A_NODE + " ledgers; add nodes");
    }
    String leader =
        holder != null
            ? holder
            : Collections.min(
                free,
                Comparator.comparing((String id) -> !up.contains(id))
                    .thenComparingLong(id -> leads(cluster, id)));
    List<String> chosen =
        Stream.concat(Stream.of(leader), free.stream()).distinct().limit(count).toList();
    LedgerRecord.Builder ledger =
        LedgerRecord.newBuilder()
            .setName(name)
            .setHeader(header)
            .setWantedReplicas(wanted)
            .setFirstReplicas(count)
            .addAllReplicas(chosen);
    chosen.stream()
        .limit(holder != null ? 1 : count)
        .forEach(id -> ledger.addFounders(requireNonNull(node(cluster, id))));
    return cluster.toBuilder()
        .clearLedgers()
        .addAllLedgers(
            Stream.concat(cluster.getLedgersList().stream(), Stream.of(ledger.build()))
                .sorted(Comparator.comparing(LedgerRecord::getName))
                .toList())
        .build();
  }

  /** Adds a node, and gives it the replicas that ledgers lack. */
  static ClusterRecord withNode(ClusterRecord cluster, NodeRecord node, Set<String> up) {
    return filled(
        withNodes(cluster, Stream.concat(cluster.getNodesList().stream(), Stream.of(node))), up);
  }

  /** Marks a node as leaving, and gives its replicas to the others as far as there are any. */
  static ClusterRecord withLeaving(ClusterRecord cluster, NodeRecord node, Set<String> up) {
    ClusterRecord.Builder next =
        withNodes(
            cluster,
            cluster.getNodesList().stream()
                .map(
                    other ->
                        other.equals(node) ? other.toBuilder().setLeaving(true).build() : other))
            .toBuilder();
    for (LedgerRecord.Builder ledger : next.getLedgersBuilderList()) {
      setReplicas(ledger, ledger.getReplicasList().stream().filter(id -> !id.equals(node.getId())));
    }
    return filled(next.build(), up);
  }

  static ClusterRecord without(ClusterRecord cluster, NodeRecord node) {
    return withNodes(cluster, cluster.getNodesList().stream().filter(other -> !other.equals(node)));
  }

  /** Puts a node's new self in all the places of the one that lost its disk. */
  static ClusterRecord withNewDisk(ClusterRecord cluster, NodeRecord node, String newId) {
    ClusterRecord.Builder next =
        withNodes(
            cluster,
            cluster.getNodesList().stream()
                .map(other -> other.equals(node) ? other.toBuilder().setId(newId).build() : other))
            .toBuilder();
    for (LedgerRecord.Builder ledger : next.getLedgersBuilderList()) {
      setReplicas(
          ledger,
          ledger.getReplicasList().stream().map(id -> id.equals(node.getId()) ? newId : id));
    }
    return next.build();
  }

  private static ClusterRecord filled(ClusterRecord cluster, Set<String> up) {
    ClusterRecord.Builder next = cluster.toBuilder();
    for (LedgerRecord.Builder ledger : next.getLedgersBuilderList()) {
      setReplicas(
          ledger,
          Stream.concat(ledger.getReplicasList().stream(), leastLoaded(next, up).stream())
              .distinct()
              .limit(ledger.getWantedReplicas()));
      if (ledger.getReplicasCount() == 0) {
        throw new RefusalException(
            TOO_MANY_LEDGERS, "no other node has room for the ledger " + ledger.getName());
      }
    }
    while (movedALeader(next)) {
      // Each move makes the spread more even, so this ends.
    }
    return next.build();
  }

  private static boolean movedALeader(ClusterRecord.Builder cluster) {
    for (LedgerRecord.Builder ledger : cluster.getLedgersBuilderList()) {
      String idlest =
          Collections.min(
              ledger.getReplicasList(), Comparator.comparingLong(id -> leads(cluster, id)));
      if (leads(cluster, ledger.getReplicas(0)) > leads(cluster, idlest) + 1) {
        setReplicas(
            ledger, Stream.concat(Stream.of(idlest), ledger.getReplicasList().stream()).distinct());
        return true;
      }
    }
    return false;
  }

  /** Among equals, one that leads more comes first: the other will get its replica as a leader. */
  private static List<String> leastLoaded(ClusterRecordOrBuilder cluster, Set<String> up) {
    return cluster.getNodesList().stream()
        .filter(node -> !node.getLeaving())
        .map(NodeRecord::getId)
        .filter(id -> keeps(cluster, id) < MAX_REPLICAS_ON_A_NODE)
        .sorted(
            Comparator.comparing((String id) -> !up.contains(id))
                .thenComparingLong(id -> keeps(cluster, id))
                .thenComparingLong(id -> -leads(cluster, id)))
        .toList();
  }

  static long keeps(ClusterRecordOrBuilder cluster, String id) {
    return cluster.getLedgersList().stream()
        .filter(ledger -> ledger.getReplicasList().contains(id))
        .count();
  }

  static long leads(ClusterRecordOrBuilder cluster, String id) {
    return cluster.getLedgersList().stream()
        .filter(ledger -> ledger.getReplicasList().indexOf(id) == 0)
        .count();
  }

  private static void setReplicas(LedgerRecord.Builder ledger, Stream<String> ids) {
    List<String> replicas = ids.toList();
    ledger.clearReplicas().addAllReplicas(replicas);
  }

  private static ClusterRecord withNodes(ClusterRecord cluster, Stream<NodeRecord> nodes) {
    return cluster.toBuilder()
        .clearNodes()
        .addAllNodes(nodes.sorted(Comparator.comparing(NodeRecord::getName)).toList())
        .build();
  }
}
