package io.financechain.server.cluster.members;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.ByteString;
import io.financechain.server.store.v1.ClusterRecord;
import io.financechain.server.store.v1.LedgerRecord;
import io.financechain.server.store.v1.NodeRecord;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PlacementTest {
  private static ClusterRecord cluster(int nodes, int ledgers) {
    ClusterRecord cluster =
        ClusterRecord.newBuilder()
            .addAllNodes(IntStream.rangeClosed(1, nodes).mapToObj(PlacementTest::node).toList())
            .build();
    for (int i = 0; i < ledgers; i++) {
      cluster = withLedger(cluster, "l" + i, all(cluster));
    }
    return cluster;
  }

  private static ClusterRecord withLedger(ClusterRecord cluster, String name, Set<String> up) {
    return Placement.withLedger(cluster, name, ByteString.EMPTY, 0, up, null);
  }

  private static NodeRecord node(int number) {
    return NodeRecord.newBuilder().setName("n" + number).setId("n" + number).build();
  }

  private static Set<String> all(ClusterRecord cluster) {
    return Placement.ids(cluster.getNodesList());
  }

  /** Counts by node the first so many replicas of each ledger. */
  private static Map<String, Long> counts(ClusterRecord cluster, int first) {
    return cluster.getLedgersList().stream()
        .flatMap(ledger -> ledger.getReplicasList().stream().limit(first))
        .collect(Collectors.groupingBy(id -> id, Collectors.counting()));
  }

  @ParameterizedTest
  @CsvSource({"5, 10, 6, 2", "3, 6, 6, 2", "4, 8, 6, 2", "7, 14, 6, 2"})
  void replicasAndLeadersAreSpreadEvenly(
      int nodes, int ledgers, long replicasEach, long leadersEach) {
    assertThat(counts(cluster(nodes, ledgers), 3).values())
        .hasSize(nodes)
        .containsOnly(replicasEach);
    assertThat(counts(cluster(nodes, ledgers), 1).values())
        .hasSize(nodes)
        .containsOnly(leadersEach);
  }

  @Test
  void aNewLedgerGoesToANewNodeAndAvoidsOneThatIsDown() {
    ClusterRecord grown = Placement.withNode(cluster(4, 4), node(5), Set.of());
    assertThat(counts(grown, 3)).doesNotContainKey("n5");
    assertThat(Placement.ledger(withLedger(grown, "new", all(grown)), "new").getReplicas(0))
        .isEqualTo("n5");
    assertThat(
            Placement.ledger(withLedger(grown, "new", Set.of("n1", "n2", "n3")), "new")
                .getReplicasList())
        .containsExactlyInAnyOrder("n1", "n2", "n3");
  }

  @Test
  void onlyTheLeavingNodesReplicasMove() {
    ClusterRecord before = cluster(5, 10);
    ClusterRecord after = Placement.withLeaving(before, node(2), all(before));
    for (LedgerRecord ledger : before.getLedgersList()) {
      assertThat(Placement.ledger(after, ledger.getName()).getReplicasList())
          .hasSize(3)
          .doesNotContain("n2")
          .containsAll(ledger.getReplicasList().stream().filter(id -> !id.equals("n2")).toList());
    }
    assertThat(counts(after, 1).values()).containsOnly(2L, 3L);
  }

  @Test
  void aLedgerThatLacksAReplicaGetsTheNextNode() {
    ClusterRecord shrunk =
        Placement.without(
            Placement.withLeaving(cluster(3, 3), node(3), Set.of()),
            node(3).toBuilder().setLeaving(true).build());
    assertThat(counts(shrunk, 3)).isEqualTo(Map.of("n1", 3L, "n2", 3L));
    assertThat(counts(Placement.withNode(shrunk, node(4), Set.of()), 1))
        .isEqualTo(Map.of("n1", 1L, "n2", 1L, "n4", 1L));
  }

  @Test
  void whatDoesNotFitIsRefused() {
    assertThatThrownBy(() -> cluster(3, Placement.MAX_REPLICAS_ON_A_NODE + 1))
        .hasMessageContaining("limit of 32 ledgers");
    assertThatThrownBy(
            () -> Placement.withLedger(cluster(3, 0), "l", ByteString.EMPTY, 4, Set.of(), null))
        .hasMessageContaining("more than the cluster has nodes");
  }
}
