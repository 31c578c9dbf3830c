package io.financechain.server.cluster.members;

import static io.financechain.server.Items.keyed;
import static io.financechain.server.Items.with;
import static io.financechain.server.Items.withdraw;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import io.financechain.client.LedgerClient;
import io.financechain.server.Cli;
import io.financechain.server.TestCluster;
import io.financechain.server.TestServer;
import io.financechain.server.store.v1.ClusterRecord;
import io.financechain.server.store.v1.NodeRecord;
import io.financechain.v1.LedgerStatus;
import io.financechain.v1.ReplicaStatus;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.ToLongFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class RebalanceTest {
  private static final List<String> LEDGERS = List.of("default", "eu", "uk", "us");

  @RegisterExtension final TestCluster cluster = new TestCluster();

  @Test
  void anAddedNodeGetsItsShareWhileWritesGoOnAndAReplicaCanComeBack() throws IOException {
    cluster.start(cluster.prepare("n1", "n2", "n3"));
    TestServer first = cluster.node("n1");
    for (String ledger : LEDGERS) {
      if (!ledger.equals("default")) {
        assertThat(first.cli("ledger", "create", ledger).err()).isEmpty();
      }
      assertThat(first.attempt(with(keyed("over", withdraw("a", "1")), "ledger", ledger)))
          .isEqualTo("ACCOUNT_NOT_FOUND");
    }
    TestServer added = cluster.prepare("n4").get(0);
    added.start();
    TestCluster.await(() -> TestCluster.status(added).getNodesCount() > 0);
    assertThat(first.cli("cluster", "add", "n4", cluster.raftAddress("n4")).status()).isZero();
    cluster.awaitSettled();

    CompletableFuture<Cli> rebalance =
        CompletableFuture.supplyAsync(() -> first.cli("cluster", "rebalance"));
    int rounds = 0;
    List<LedgerClient> clients =
        LEDGERS.stream()
            .map(ledger -> LedgerClient.builder(cluster.grpcAddresses()).ledger(ledger).build())
            .toList();
    try {
      for (; !rebalance.isDone(); rounds++) {
        clients.forEach(client -> client.deposit("a", BigDecimal.ONE));
        assertThat(TestCluster.status(first).getLedgersList())
            .filteredOn(
                ledger ->
                    !ledger.getLeader().isEmpty()
                        && !ledger.getReplicasList().stream().allMatch(ReplicaStatus::getVoting))
            .hasSizeLessThan(2);
      }
    } finally {
      clients.forEach(LedgerClient::close);
    }
    assertThat(rebalance.join().out()).contains("is settled");
    assertThat(rebalance.join().err()).contains("Moving ");
    cluster.awaitSettled();
    assertThat(TestCluster.status(added).getLedgersList())
        .extracting(LedgerStatus::getLeader)
        .containsExactlyInAnyOrder("n1", "n2", "n3", "n4");
    TestCluster.await(() -> cluster.running().stream().allMatch(node -> folders(node) == 3));
    assertThat(first.cli("cluster", "rebalance").err()).isEmpty();

    // Each of the first three has left a ledger that it founded, and now gets it again.
    first.restart();
    cluster.awaitSettled();
    assertThat(folders(first)).isEqualTo(3);
    added.stop();
    assertThat(first.cli("cluster", "rebalance").err()).contains("n4 must be mended or removed");
    TestCluster.await(() -> first.cli("cluster", "remove", "n4").status() == 0);
    cluster.awaitSettled();
    cluster.node("n2").stop();
    for (String ledger : LEDGERS) {
      assertThat(first.cli("deposit", "a", "1", "--ledger", ledger).out())
          .contains("Transaction " + (rounds + 1));
      assertThat(first.attempt(with(keyed("over", withdraw("a", "1")), "ledger", ledger)))
          .isEqualTo("ACCOUNT_NOT_FOUND");
    }
  }

  @Test
  void fewMovesMakeAnySpreadEven() {
    for (int seed = 0; seed < 300; seed++) {
      Random random = new Random(seed);
      int founders = 3 + random.nextInt(3);
      ClusterRecord cluster = withNodes(ClusterRecord.getDefaultInstance(), founders);
      for (int i = random.nextInt(25); i >= 0; i--) {
        cluster = Placement.withLedger(cluster, "l" + i, ByteString.EMPTY, 3, Set.of(), null);
      }
      cluster = withNodes(cluster, 1 + random.nextInt(4));
      ClusterRecord before = cluster;

      int copies = 0;
      int moves = 0;
      for (Rebalance.Move move = Rebalance.next(cluster);
          move != null;
          move = Rebalance.next(cluster)) {
        List<String> newcomers = new ArrayList<>(move.replicas());
        newcomers.removeAll(Placement.ledger(cluster, move.ledger()).getReplicasList());
        assertThat(newcomers).hasSizeLessThan(2);
        assertThat(move.replicas()).hasSize(3).doesNotHaveDuplicates();
        assertThat(++moves).as("seed %s", seed).isLessThan(100);
        copies += newcomers.size();
        cluster = move.applyTo(cluster);
      }

      ClusterRecord after = cluster;
      assertThat(spread(after, id -> Placement.keeps(after, id))).as("seed %s", seed).isLessThan(2);
      assertThat(spread(after, id -> Placement.leads(after, id))).as("seed %s", seed).isLessThan(2);
      assertThat(copies)
          .as("no replica is copied twice, with the seed %s", seed)
          .isEqualTo(
              Placement.ids(after.getNodesList()).stream()
                  .mapToLong(
                      id -> Math.max(0, Placement.keeps(after, id) - Placement.keeps(before, id)))
                  .sum());
    }
  }

  private static ClusterRecord withNodes(ClusterRecord cluster, int count) {
    ClusterRecord.Builder grown = cluster.toBuilder();
    for (int i = 0; i < count; i++) {
      String name = "n" + grown.getNodesCount();
      grown.addNodes(NodeRecord.newBuilder().setName(name).setId(name));
    }
    return grown.build();
  }

  private static long spread(ClusterRecord cluster, ToLongFunction<String> load) {
    LongSummaryStatistics loads =
        Placement.ids(cluster.getNodesList()).stream().mapToLong(load).summaryStatistics();
    return loads.getMax() - loads.getMin();
  }

  private static long folders(TestServer node) {
    return LEDGERS.stream()
        .filter(ledger -> Files.exists(node.data().resolve("ledgers").resolve(ledger)))
        .count();
  }
}
