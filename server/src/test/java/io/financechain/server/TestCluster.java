package io.financechain.server;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.financechain.format.SigningKey;
import io.financechain.server.files.Disk;
import io.financechain.v1.ClusterStatus;
import io.financechain.v1.GetClusterRequest;
import io.financechain.v1.LedgerStatus;
import io.financechain.v1.ReplicaStatus;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** Nodes in this process, each a {@link TestServer}, with short Raft logs. */
public final class TestCluster implements BeforeEachCallback, AfterEachCallback {
  private static final Set<Integer> GIVEN_PORTS = ConcurrentHashMap.newKeySet();

  private final Map<String, TestServer> nodes = new TreeMap<>();
  private final Map<String, String> addresses = new TreeMap<>();
  private Path root;

  @Override
  public void beforeEach(ExtensionContext context) throws IOException {
    root = Files.createTempDirectory("financechain-test");
    Files.writeString(file("key.pem"), SigningKey.generate().toPem());
  }

  @Override
  public void afterEach(ExtensionContext context) throws IOException {
    nodes.values().forEach(TestServer::stop);
    Disk.deleteTree(root);
  }

  /** Makes nodes that have each other and all earlier ones as peers, and does not start them. */
  @CanIgnoreReturnValue
  public List<TestServer> prepare(String... names) throws IOException {
    for (String name : names) {
      addresses.put(name, "127.0.0.1:" + freePort());
    }
    for (String name : names) {
      TestServer node = new TestServer();
      node.root = Files.createDirectory(file(name));
      node.signingKey = file("key.pem");
      node.cluster.node = name;
      node.cluster.peers = addresses.entrySet().stream().map(Object::toString).toList();
      node.cluster.logKilobytes = 16;
      nodes.put(name, node);
    }
    return Stream.of(names).map(nodes::get).toList();
  }

  /** Starts nodes, and returns once they are a cluster with the leaders that it wants. */
  public void start(List<TestServer> started) {
    started.forEach(TestServer::start);
    awaitSettled();
  }

  public TestServer node(String name) {
    return nodes.get(name);
  }

  public String raftAddress(String name) {
    return addresses.get(name);
  }

  public Path file(String name) {
    return root.resolve(name);
  }

  public List<TestServer> running() {
    return nodes.values().stream().filter(node -> node.server() != null).toList();
  }

  public String grpcAddresses() {
    return running().stream().map(TestServer::grpcAddress).collect(Collectors.joining(","));
  }

  public static ClusterStatus status(TestServer node) {
    return node.admin().getCluster(GetClusterRequest.getDefaultInstance());
  }

  /**
   * Returns once each running node sees all replicas with one root, and the leaders in their
   * places.
   */
  public void awaitSettled() {
    for (TestServer node : running()) {
      await(
          () -> {
            ClusterStatus status = status(node);
            return status.getSettled()
                && status.getLedgersList().stream().allMatch(TestCluster::isAtRest)
                && node.http("GET", "/readyz", "").startsWith("200");
          });
    }
  }

  /** As {@link TestServer#await}, for conditions that are costly to look at. */
  public static void await(BooleanSupplier condition) {
    TestServer.await(
        () -> {
          LockSupport.parkNanos(25_000_000);
          return condition.getAsBoolean();
        });
  }

  private static boolean isAtRest(LedgerStatus ledger) {
    return ledger.getLeader().equals(ledger.getReplicas(0).getNode())
        && ledger.getReplicasList().stream().map(ReplicaStatus::getRootHash).distinct().count()
            == 1;
  }

  /** It is below the ports that the system hands out, so it stays free. */
  public static int freePort() {
    while (true) {
      try (ServerSocket socket =
          new ServerSocket(
              ThreadLocalRandom.current().nextInt(10_000, 30_000),
              1,
              InetAddress.getLoopbackAddress())) {
        if (GIVEN_PORTS.add(socket.getLocalPort())) {
          return socket.getLocalPort();
        }
      } catch (IOException taken) {
        // Another is tried.
      }
    }
  }
}
