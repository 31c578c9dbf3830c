package io.financechain.server.cluster;

import static io.financechain.server.Items.deposit;
import static io.financechain.server.Items.keyed;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.HashBasedTable;
import com.google.common.collect.Table;
import io.financechain.server.Log;
import io.financechain.server.TestCluster;
import io.financechain.server.TestServer;
import io.financechain.server.cluster.raft.RatisFields;
import io.financechain.v1.ClusterStatus;
import io.grpc.StatusRuntimeException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Lock;
import org.apache.ratis.util.CodeInjectionForTesting;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Faults that give no error. The load tool's `faults` times them on real nodes. */
class PartialFaultsTest {
  private static final List<String> NAMES = List.of("n1", "n2", "n3");
  private static final String LOG_WRITER_STARTS = "SegmentedRaftLogWorker.runWorker";

  @RegisterExtension final TestCluster cluster = new TestCluster();
  @RegisterExtension final Log log = new Log();

  /** By the node that connects, and the one that it connects to. */
  private final Table<String, String, Relay> relays = HashBasedTable.create();

  @AfterEach
  void closeRelays() throws IOException {
    CodeInjectionForTesting.remove(LOG_WRITER_STARTS);
    for (Relay relay : relays.values()) {
      relay.close();
    }
  }

  @Test
  void anotherLeadsWhileTheLeadersDiskHangs() throws IOException {
    // Whoever holds the lock of a log's queue keeps its entries from the disk.
    List<Lock> queues = new CopyOnWriteArrayList<>();
    CodeInjectionForTesting.put(
        LOG_WRITER_STARTS,
        (node, peer, queue) ->
            node.toString().startsWith("n1")
                && queues.add(RatisFields.get(queue[0], "lock", Lock.class)));
    cluster.start(cluster.prepare("n1", "n2", "n3"));
    TestServer sound = cluster.node("n2");

    queues.forEach(Lock::lock);
    try {
      awaitWrite(sound, "first");
      TestCluster.await(() -> TestCluster.status(sound).getNodes(0).getProblem().contains("disk"));
      // The status learns of a new leader from that node's next report.
      TestCluster.await(() -> TestCluster.status(sound).getLedgers(0).getLeader().matches("n[23]"));
      ClusterStatus status = TestCluster.status(sound);
      assertThat(status.getHealthy()).isFalse();
      assertThat(status.getNodes(0).getProblem())
          .startsWith("its disk hangs: a write to the log of the ledger default");
      assertThat(sound.cli("cluster", "status").out()).contains("stalled: its disk hangs");
      assertThat(sound.metric("cluster_replicas_stalled")).isOne();
      assertThat(sound.metric("cluster_replicas_stopped")).isZero();
      assertThat(sound.metric("cluster_healthy")).isZero();
      assertThat(cluster.node("n1").metric("disk_wait_seconds")).isGreaterThan(2);
      TestCluster.await(
          () -> log.text().contains("The disk hangs: a write to the log of the ledger default"));
      awaitWrite(cluster.node("n1"), "through the node that hangs");
    } finally {
      queues.forEach(Lock::unlock);
    }

    cluster.awaitSettled();
    assertThat(sound.balance("a")).isEqualTo("2.00");
  }

  @Test
  void connectionsThatFallSilentAreReplaced() throws IOException {
    startBehindRelays();
    TestServer leader = cluster.node("n1");

    relays.column("n3").values().forEach(Relay::silence);
    awaitWrite(leader, "without n3");
    TestCluster.await(
        () ->
            TestCluster.status(cluster.node("n3")).getLedgers(0).getReplicasList().stream()
                .allMatch(replica -> replica.getSequence() == 1));

    relays.values().forEach(Relay::silence);
    awaitWrite(cluster.node("n2"), "with none");
    assertThat(leader.balance("a")).isEqualTo("2.00");
    assertThat(log.text()).contains("gets no answer, and is replaced");
  }

  @Test
  void aLeaderThatNobodyCanReachHandsOver() throws IOException {
    startBehindRelays();
    TestServer other = cluster.node("n2");

    block(relays.column("n1").values(), true);
    awaitWrite(other, "first");
    TestCluster.await(
        () ->
            TestCluster.status(cluster.node("n1"))
                .getNodes(1)
                .getProblem()
                .equals("it cannot reach n1: it is silent"));
    assertThat(TestCluster.status(other).getHealthy()).isFalse();
    assertThat(TestCluster.status(cluster.node("n1")).getHealthy()).isFalse();

    // Now it follows well, but could win no vote. With one voter down, it has as many links as n2.
    cluster.node("n3").stop();
    block(relays.row("n1").values(), true);
    block(relays.column("n1").values(), false);
    TestCluster.await(
        () -> TestCluster.status(other).getNodes(0).getProblem().startsWith("it cannot reach n2"));
    awaitWrite(other, "second");
    // That is longer than a leader waits between two handovers.
    long handovers = handoversToN1();
    for (long end = System.nanoTime() + TimeUnit.SECONDS.toNanos(6); System.nanoTime() < end; ) {
      awaitWrite(other, "second");
    }
    assertThat(handoversToN1()).isEqualTo(handovers);

    block(relays.row("n1").values(), false);
    cluster.start(List.of(cluster.node("n3")));
    assertThat(other.balance("a")).isEqualTo("2.00");
  }

  private long handoversToN1() {
    return log.text().lines().filter(line -> line.contains(" over to n1")).count();
  }

  private void startBehindRelays() throws IOException {
    List<TestServer> nodes = cluster.prepare("n1", "n2", "n3");
    for (String from : NAMES) {
      List<String> peers = new ArrayList<>();
      for (String to : NAMES) {
        String address = cluster.raftAddress(to);
        if (!to.equals(from)) {
          relays.put(from, to, new Relay(address));
          address = relays.get(from, to).address();
        }
        peers.add(to + "=" + address);
      }
      cluster.node(from).cluster.peers = peers;
    }
    cluster.start(nodes);
  }

  private static void block(Iterable<Relay> some, boolean blocked) {
    for (Relay relay : some) {
      relay.blocked = blocked;
      if (blocked) {
        relay.silence();
      }
    }
  }

  private static void awaitWrite(TestServer node, String key) {
    TestCluster.await(
        () -> {
          try {
            return node.stub()
                    .withDeadlineAfter(2, TimeUnit.SECONDS)
                    .deposit(keyed(key, deposit("a", "1")).getDeposit())
                    .getSequence()
                > 0;
          } catch (StatusRuntimeException e) {
            return false;
          }
        });
  }
}
