package io.financechain.server.cluster;

import static java.util.Objects.requireNonNullElse;

import com.google.common.net.HostAndPort;
import com.google.common.net.InetAddresses;
import io.financechain.format.VerifierKey;
import io.financechain.server.cluster.members.Catalogue;
import io.financechain.server.cluster.members.Gossip;
import io.financechain.server.cluster.members.Identity;
import io.financechain.server.cluster.members.Placement;
import io.financechain.server.cluster.raft.NodeOptions;
import io.financechain.server.ledger.ApiLevels;
import io.financechain.server.store.v1.ClusterRecord;
import io.financechain.server.store.v1.NodeReport;
import io.financechain.server.store.v1.SeedReport;
import java.util.Map;
import java.util.function.Supplier;

/** Makes the report that this node gives of itself, to its peers and to its own parts. */
final class NodeReporter {
  private final NodeOptions options;
  private final Identity identity;
  private final Catalogue catalogue;
  private final Gossip gossip;
  private final Replicas replicas;
  private final Supplier<String> accessFlags;

  /** The part of its report that does not change while it runs. */
  private volatile NodeReport constants;

  NodeReporter(
      NodeOptions options,
      Identity identity,
      Catalogue catalogue,
      Gossip gossip,
      Replicas replicas,
      VerifierKey key,
      Map<String, SeedReport> seeds,
      Supplier<String> accessFlags) {
    this.options = options;
    this.identity = identity;
    this.catalogue = catalogue;
    this.gossip = gossip;
    this.replicas = replicas;
    this.accessFlags = accessFlags;
    this.constants =
        NodeReport.newBuilder()
            .setAddress(options.address())
            .setVerifierKey(key.toString())
            .setVersion(
                requireNonNullElse(
                    NodeReporter.class.getPackage().getImplementationVersion(), "unreleased"))
            .setApiLevel(ApiLevels.LATEST)
            .setStrict(options.makesStrict())
            .putAllSeeds(seeds)
            .setDefaultAsset(
                options.defaultAsset() == null ? "" : options.defaultAsset().toString())
            .build();
  }

  /** Adds where the node serves callers, once its ports are bound. */
  void advertise(HostAndPort grpc, HostAndPort http) {
    constants =
        constants.toBuilder()
            .setGrpcAddress(advertised(grpc))
            .setHttpAddress(advertised(http))
            .build();
  }

  NodeReport report() {
    ClusterRecord cluster = catalogue.cluster();
    return constants.toBuilder()
        .setIdentity(identity.record())
        .setAccessFlags(accessFlags.get())
        .setCatalogueVersion(cluster.getVersion())
        .addAllMembers(Placement.ids(cluster.getNodesList()))
        .putAllReplicas(replicas.reports())
        .putAllUnreachable(gossip.unreachable())
        .addAllUnheardBy(gossip.unheardBy())
        .build();
  }

  /** An address such as 0.0.0.0 is of no use to others. */
  private String advertised(HostAndPort bound) {
    boolean any =
        InetAddresses.isInetAddress(bound.getHost())
            && InetAddresses.forString(bound.getHost()).isAnyLocalAddress();
    return (any
            ? HostAndPort.fromParts(
                HostAndPort.fromString(options.address()).getHost(), bound.getPort())
            : bound)
        .toString();
  }
}
