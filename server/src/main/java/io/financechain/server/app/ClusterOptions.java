package io.financechain.server.app;

import static java.util.Objects.requireNonNull;

import com.google.common.net.HostAndPort;
import io.financechain.server.cluster.raft.NodeOptions;
import io.financechain.server.ledger.Asset;
import io.financechain.server.ledger.Names;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Option;

/** The flags of `serve` that make it a node of a cluster. */
public final class ClusterOptions {
  @Option(
      names = "--node",
      paramLabel = "NAME",
      description = "Be the node of this name in a cluster. It needs --peers and --signing-key.")
  public @Nullable String node;

  @Option(
      names = "--peers",
      split = ",",
      paramLabel = "NAME=HOST:PORT",
      description = "The Raft address of each node, with this one.")
  public @Nullable List<String> peers;

  @Option(
      names = "--raft",
      converter = AddressConverter.class,
      paramLabel = "HOST:PORT",
      description = "Where to listen for the other nodes. Default: its address in --peers")
  public @Nullable HostAndPort raft;

  @Option(
      names = "--peer-cert",
      paramLabel = "FILE",
      description = "Use mutual TLS between nodes, with this certificate chain in PEM.")
  public @Nullable Path peerCert;

  @Option(names = "--peer-key", paramLabel = "FILE", description = "Its private key in PEM.")
  public @Nullable Path peerKey;

  @Option(
      names = "--peer-ca",
      paramLabel = "FILE",
      description = "Who signs the nodes' certificates, and no others.")
  public @Nullable Path peerCa;

  @Option(
      names = "--raft-log",
      paramLabel = "KB",
      description = "How much of each Raft log to keep at least. Default: 32768")
  public int logKilobytes = 32 * 1024;

  /** Returns what is wrong with the flags together, or null. */
  public @Nullable String conflict(@Nullable Path signingKey) {
    if (node == null || peers == null) {
      return Stream.of(node, peers, raft, peerCert, peerKey, peerCa).anyMatch(Objects::nonNull)
          ? "a node of a cluster needs both --node and --peers"
          : null;
    }
    for (String peer : peers) {
      String[] parts = peer.strip().split("=", 2);
      if (parts.length < 2 || !NodeOptions.isAddress(parts[1])) {
        return "--peers has '" + peer + "', which is not NAME=HOST:PORT with a port other than 0";
      }
      String hostProblem = NodeOptions.hostProblem(parts[1]);
      if (hostProblem != null) {
        return "--peers has '" + peer + "', but " + hostProblem;
      }
      if (!Names.isPlain(parts[0])) {
        return "--peers has '" + parts[0] + "', but a node's name is " + Names.PLAIN;
      }
    }
    if (Set.copyOf(addresses().values()).size() < peers.size()) {
      return "--peers has a name or an address twice";
    }
    if (!addresses().containsKey(node)) {
      return "--peers lacks this node, " + node;
    }
    if (signingKey == null) {
      return "the nodes of a cluster need one --signing-key; make it with 'keygen', and copy it to each";
    }
    if ((peerCert == null) != (peerKey == null) || (peerCert == null) != (peerCa == null)) {
      return "TLS between nodes needs all of --peer-cert, --peer-key and --peer-ca";
    }
    return logKilobytes < 16 ? "--raft-log must be 16 or more" : null;
  }

  /** Returns where this node listens for the others. */
  HostAndPort listenAddress() {
    return raft != null ? raft : HostAndPort.fromString(requireNonNull(addresses().get(node)));
  }

  /** Refuses addresses at which others could rewrite the ledgers unasked. */
  NodeOptions toNodeOptions(
      InetSocketAddress listen,
      @Nullable Asset defaultAsset,
      boolean makesStrict,
      boolean insecure,
      TlsRenewals renewals) {
    NodeOptions.MutualTls tls =
        peerCert == null
            ? null
            : PeerTls.follow(renewals, peerCert, requireNonNull(peerKey), requireNonNull(peerCa));
    if (tls == null
        && !(listen.getAddress().isLoopbackAddress()
            && addresses().values().stream().allMatch(NodeOptions::isLoopback))) {
      if (!insecure) {
        throw new ConfigException(
            "the nodes are not all on loopback, and anyone who reaches one's Raft port could rewrite its ledgers; give --peer-cert, --peer-key and --peer-ca, or --insecure");
      }
      LoggerFactory.getLogger(ClusterOptions.class)
          .warn(
              "The nodes are beyond loopback without TLS, and anyone who reaches a Raft port can rewrite the ledgers");
    }
    return new NodeOptions(
        requireNonNull(node),
        addresses(),
        listen,
        defaultAsset,
        makesStrict,
        tls,
        insecure,
        1024L * logKilobytes);
  }

  private Map<String, String> addresses() {
    Map<String, String> addresses = new TreeMap<>();
    for (String peer : requireNonNull(peers)) {
      String[] parts = peer.strip().split("=", 2);
      addresses.put(parts[0], parts[1]);
    }
    return addresses;
  }
}
