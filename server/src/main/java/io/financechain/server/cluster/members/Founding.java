package io.financechain.server.cluster.members;

import com.google.common.collect.Sets;
import com.google.protobuf.ByteString;
import io.financechain.format.Sha256;
import io.financechain.server.engine.Ledgers;
import io.financechain.server.ledger.ApiLevels;
import io.financechain.server.ledger.Assets;
import io.financechain.server.refusal.RefusalException;
import io.financechain.server.store.v1.ClusterRecord;
import io.financechain.server.store.v1.IdentityRecord;
import io.financechain.server.store.v1.NodeReport;
import io.financechain.server.store.v1.SeedReport;
import java.util.Collection;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeSet;

/**
 * How a node with a new folder finds its cluster. It joins one that any peer has. It founds one
 * only if every peer answers that it has none, so nodes that have lost their disks cannot start a
 * second.
 *
 * <p>Each founder computes the same record from the same reports. Its hash is the cluster's id, and
 * a node takes only one, so of two that differ at most one gets a majority.
 */
final class Founding {
  private Founding() {}

  /** Why a node has no cluster yet. */
  static final class NotYet extends Exception {
    private static final long serialVersionUID = 1;

    NotYet(String why) {
      super(why);
    }
  }

  /**
   * Returns the node's identity with its cluster.
   *
   * @param answers of those among the peers that answer, with its own, by their names in --peers
   */
  static IdentityRecord settle(
      NodeReport own, Set<String> peers, SortedMap<String, NodeReport> answers) throws NotYet {
    for (Map.Entry<String, NodeReport> answer : answers.entrySet()) {
      String name = answer.getValue().getIdentity().getNode().getName();
      if (!name.equals(answer.getKey())) {
        throw new NotYet("the address of " + answer.getKey() + " is answered by the node " + name);
      }
      if (!answer.getValue().getVerifierKey().equals(own.getVerifierKey())) {
        throw new NotYet("the node " + name + " has another --signing-key");
      }
      if (ClusterLevel.of(answer.getValue()) < neededLevel(own)) {
        throw new NotYet(
            "the node "
                + name
                + " runs an older version than this folder's ledgers, or --strict, need");
      }
    }
    for (NodeReport peer : answers.values()) {
      if (peer.getIdentity().hasFounding()) {
        return join(own, peer.getIdentity());
      }
    }
    Set<String> silent = new TreeSet<>(Sets.difference(peers, answers.keySet()));
    if (!silent.isEmpty()) {
      throw new NotYet(
          "a new cluster needs all its nodes at once, and there is no answer from "
              + String.join(", ", silent));
    }
    ClusterRecord founding = found(answers.values());
    return own.getIdentity().toBuilder()
        .setFounding(founding)
        .setClusterId(id(founding.toByteString()))
        .build();
  }

  /** Returns the level that the other founders must take. */
  private static int neededLevel(NodeReport own) {
    return own.getSeedsMap().values().stream()
        .mapToInt(SeedReport::getApiLevel)
        .reduce(own.getStrict() ? ApiLevels.LATEST : ApiLevels.FIRST, Math::max);
  }

  private static IdentityRecord join(NodeReport own, IdentityRecord member) throws NotYet {
    if (own.getSeedsCount() > 0
        && Placement.node(member.getFounding(), own.getIdentity().getNode().getId()) == null) {
      throw new NotYet(
          "its folder has ledgers, and only an empty one can join a cluster that exists");
    }
    return own.getIdentity().toBuilder()
        .setFounding(member.getFounding())
        .setClusterId(member.getClusterId())
        .build();
  }

  private static ClusterRecord found(Collection<NodeReport> founders) throws NotYet {
    ClusterRecord.Builder nodes = ClusterRecord.newBuilder();
    founders.forEach(
        founder ->
            nodes.addNodes(
                founder.getIdentity().getNode().toBuilder().setAddress(founder.getAddress())));
    // With an older founder this stays unset, so that it computes the same record.
    nodes.setApiLevel(
        ApiLevels.stored(founders.stream().mapToInt(ClusterLevel::of).min().orElseThrow()));
    if (founders.stream().map(NodeReport::getStrict).distinct().count() > 1) {
      throw new NotYet("the nodes differ in --strict");
    }
    ClusterRecord cluster = nodes.build();
    Set<String> all = Placement.ids(cluster.getNodesList());
    SortedSet<String> seeded = new TreeSet<>();
    founders.forEach(founder -> seeded.addAll(founder.getSeedsMap().keySet()));
    try {
      for (String name : seeded) {
        cluster = withSeed(cluster, name, founders);
      }
      return seeded.contains(Ledgers.DEFAULT)
          ? cluster
          : ClusterLevel.begin(
              Placement.withLedger(
                  cluster, Ledgers.DEFAULT, defaultHeader(cluster, founders), 0, all, null),
              Ledgers.DEFAULT,
              founders.iterator().next().getStrict());
    } catch (RefusalException e) {
      throw new NotYet(e.refusal().message());
    }
  }

  private static ClusterRecord withSeed(
      ClusterRecord cluster, String name, Collection<NodeReport> founders) throws NotYet {
    List<NodeReport> holders =
        founders.stream().filter(founder -> founder.containsSeeds(name)).toList();
    SeedReport seed = holders.get(0).getSeedsOrThrow(name);
    if (!holders.stream().allMatch(holder -> holder.getSeedsOrThrow(name).equals(seed))) {
      throw new NotYet(
          "the nodes' folders have different copies of the ledger "
              + name
              + "; leave it in only one");
    }
    return Placement.withLedger(
        cluster,
        name,
        seed.getHeader(),
        0,
        Placement.ids(cluster.getNodesList()),
        holders.get(0).getIdentity().getNode().getId());
  }

  private static ByteString defaultHeader(ClusterRecord cluster, Collection<NodeReport> founders)
      throws NotYet {
    List<String> assets =
        founders.stream()
            .map(NodeReport::getDefaultAsset)
            .filter(asset -> !asset.isEmpty())
            .distinct()
            .toList();
    if (assets.size() > 1) {
      throw new NotYet("the nodes differ in --default-asset");
    }
    return Ledgers.newHeader(assets.isEmpty() ? Ledgers.USUAL_ASSET : Assets.parse(assets.get(0)))
        .toBuilder()
        .setLedgerId(id(cluster.toByteString()))
        .build()
        .toByteString();
  }

  /** The nodes' ids are random, and so this is. */
  private static String id(ByteString record) {
    return HexFormat.of().formatHex(Sha256.of(record).toByteArray(), 0, 16);
  }
}
