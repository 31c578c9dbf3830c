package io.financechain.load.servers;

import static com.google.common.base.Preconditions.checkState;
import static java.util.Objects.requireNonNull;

import com.google.common.base.Joiner;
import com.google.common.collect.Maps;
import com.google.common.net.HostAndPort;
import com.google.common.util.concurrent.Uninterruptibles;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.financechain.format.SigningKey;
import io.financechain.v1.AdminServiceGrpc;
import io.financechain.v1.ClusterStatus;
import io.financechain.v1.GetClusterRequest;
import io.financechain.v1.LedgerStatus;
import io.financechain.v1.ReplicaStatus;
import io.grpc.Deadline;
import io.grpc.ManagedChannel;
import io.grpc.StatusRuntimeException;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A cluster of this tool's own, as processes on loopback. Each node keeps its ports for good. */
public final class Nodes implements AutoCloseable {
  private static final Duration PATIENCE = Duration.ofMinutes(2);

  /** The nodes call each other's own ports. */
  public static final Network DIRECT = (from, to, port) -> port;

  /** What lies between the nodes. */
  public interface Network {
    /** Returns the port at which one node reaches another's. */
    int between(String from, String to, int port) throws IOException;
  }

  public final List<String> names;

  private final Path folder;
  private final Map<String, List<Object>> arguments = new HashMap<>();
  private final Map<String, List<Object>> programs = new HashMap<>();
  private final Map<String, HostAndPort> grpc = new LinkedHashMap<>();
  private final Map<String, ServerProcess> running = new ConcurrentHashMap<>();
  private final Map<String, ManagedChannel> channels = new HashMap<>();
  private final Set<Integer> ports = new HashSet<>();

  public Nodes(int count, Path folder, Network network, Object... flags) throws IOException {
    this.names = IntStream.rangeClosed(1, count).mapToObj(number -> "n" + number).toList();
    this.folder = folder;
    Path key = Files.writeString(folder.resolve("key.pem"), SigningKey.generate().toPem());
    Map<String, Integer> raft = Maps.toMap(names, name -> freePort());
    for (String name : names) {
      StringJoiner peers = new StringJoiner(",");
      for (Map.Entry<String, Integer> peer : raft.entrySet()) {
        peers.add(
            peer.getKey()
                + "=127.0.0.1:"
                + (peer.getKey().equals(name)
                    ? peer.getValue()
                    : network.between(name, peer.getKey(), peer.getValue())));
      }
      HostAndPort address = HostAndPort.fromParts("127.0.0.1", freePort());
      grpc.put(name, address);
      channels.put(name, ServerProcess.channelTo(address).build());
      programs.put(name, ServerProcess.financechain());
      arguments.put(
          name,
          Stream.concat(
                  Stream.<Object>of(
                      "serve",
                      "--node",
                      name,
                      "--peers",
                      peers,
                      "--signing-key",
                      key,
                      "--data",
                      data(name),
                      "--http",
                      "127.0.0.1:0",
                      "--grpc",
                      address),
                  Stream.of(flags))
              .toList());
    }
  }

  /** Sets what runs a node from its next start on, in the place of `./financechain`. */
  public void setProgram(String name, List<Object> program) {
    programs.put(name, program);
  }

  /** Starts nodes side by side, and returns once they listen. */
  public void start(List<String> started) throws IOException, InterruptedException {
    Map<String, ServerProcess.Starting> starting = new LinkedHashMap<>();
    for (String name : started) {
      starting.put(
          name,
          ServerProcess.begin(
              command(name, requireNonNull(arguments.get(name))),
              Files.createDirectories(folder.resolve(name))));
    }
    for (Map.Entry<String, ServerProcess.Starting> node : starting.entrySet()) {
      running.put(node.getKey(), new ServerProcess(node.getValue()));
    }
  }

  /** Kills the nodes, and has each one's program audit its folder. */
  public void verify() throws IOException, InterruptedException {
    running.values().forEach(ServerProcess::kill);
    for (String name : names) {
      Processes.run(
          command(name, List.of("verify", "--data", data(name))), folder, Duration.ofHours(1));
    }
  }

  public ServerProcess process(String name) {
    return requireNonNull(running.get(name));
  }

  public Path data(String name) {
    return ServerProcess.data(folder.resolve(name));
  }

  public ManagedChannel channel(String name) {
    return requireNonNull(channels.get(name));
  }

  public String grpcAddress(String name) {
    return requireNonNull(grpc.get(name)).toString();
  }

  public String grpcAddresses() {
    return Joiner.on(',').join(grpc.values());
  }

  /**
   * Returns once all nodes say that all is healthy, and that each ledger is led where it should be.
   */
  @CanIgnoreReturnValue
  public ClusterStatus awaitHealthy() {
    return await(
        "become healthy", ledger -> ledger.getLeader().equals(ledger.getReplicas(0).getNode()));
  }

  /**
   * The same, but that all of each ledger's replicas have one Merkle root. No write may be under
   * way.
   */
  @CanIgnoreReturnValue
  public ClusterStatus awaitOneRoot() {
    return await(
        "come to one Merkle root",
        ledger ->
            ledger.getReplicasList().stream().map(ReplicaStatus::getRootHash).distinct().count()
                == 1);
  }

  @Override
  public void close() {
    running.values().forEach(ServerProcess::kill);
    channels.values().forEach(ManagedChannel::shutdownNow);
  }

  private List<Object> command(String name, List<Object> given) {
    return Stream.concat(requireNonNull(programs.get(name)).stream(), given.stream()).toList();
  }

  private ClusterStatus await(String goal, Predicate<LedgerStatus> isDone) {
    Deadline deadline = Deadline.after(PATIENCE.toSeconds(), TimeUnit.SECONDS);
    ClusterStatus status = ClusterStatus.getDefaultInstance();
    for (String name : names) {
      for (status = status(name);
          !status.getHealthy() || !status.getLedgersList().stream().allMatch(isDone);
          status = status(name)) {
        checkState(
            !deadline.isExpired(), "the cluster did not %s; %s says:\n%s", goal, name, status);
        Uninterruptibles.sleepUninterruptibly(Duration.ofMillis(50));
      }
    }
    return status;
  }

  /** Returns what a node says of the cluster, which is empty if it does not answer. */
  public ClusterStatus status(String name) {
    try {
      channel(name).resetConnectBackoff();
      return AdminServiceGrpc.newBlockingStub(channel(name))
          .withDeadlineAfter(10, TimeUnit.SECONDS)
          .getCluster(GetClusterRequest.getDefaultInstance());
    } catch (StatusRuntimeException e) {
      return ClusterStatus.getDefaultInstance();
    }
  }

  /** It is below the ports that the system hands out, so it stays free while its node is down. */
  private int freePort() {
    while (true) {
      try (ServerSocket socket =
          new ServerSocket(
              ThreadLocalRandom.current().nextInt(10_000, 30_000),
              1,
              InetAddress.getLoopbackAddress())) {
        if (ports.add(socket.getLocalPort())) {
          return socket.getLocalPort();
        }
      } catch (IOException taken) {
        // Another is tried.
      }
    }
  }
}
