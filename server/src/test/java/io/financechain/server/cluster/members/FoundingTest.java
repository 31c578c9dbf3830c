package io.financechain.server.cluster.members;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.ByteString;
import io.financechain.server.store.v1.ClusterRecord;
import io.financechain.server.store.v1.IdentityRecord;
import io.financechain.server.store.v1.LedgerRecord;
import io.financechain.server.store.v1.NodeRecord;
import io.financechain.server.store.v1.NodeReport;
import io.financechain.server.store.v1.SeedReport;
import java.util.List;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class FoundingTest {
  private static final Set<String> PEERS = Set.of("a", "b", "c");

  private static NodeReport.Builder fresh(String name, int disk) {
    return NodeReport.newBuilder()
        .setIdentity(
            IdentityRecord.newBuilder()
                .setNode(NodeRecord.newBuilder().setName(name).setId(name + "." + disk)));
  }

  private static NodeReport.Builder seeded(String name, String root) {
    return fresh(name, 1)
        .putSeeds(
            "default", SeedReport.newBuilder().setRootHash(ByteString.copyFromUtf8(root)).build());
  }

  /** Returns what the first makes of the answers. */
  private static IdentityRecord settle(NodeReport.Builder... answers) throws Founding.NotYet {
    SortedMap<String, NodeReport> byName = new TreeMap<>();
    Stream.of(answers)
        .forEach(answer -> byName.put(answer.getIdentity().getNode().getName(), answer.build()));
    return Founding.settle(answers[0].build(), PEERS, byName);
  }

  @Test
  void allFoundersComeToOneClusterAndOtherDisksToAnother() throws Founding.NotYet {
    IdentityRecord first = settle(fresh("a", 1), fresh("b", 1), fresh("c", 1));
    IdentityRecord last = settle(fresh("c", 1), fresh("a", 1), fresh("b", 1));
    IdentityRecord other = settle(fresh("a", 1), fresh("b", 2), fresh("c", 1));
    assertThat(last.getFounding()).isEqualTo(first.getFounding());
    assertThat(last.getClusterId())
        .isEqualTo(first.getClusterId())
        .isNotEqualTo(other.getClusterId());
    assertThat(other.getFounding().getLedgers(0).getHeader())
        .isNotEqualTo(first.getFounding().getLedgers(0).getHeader());
  }

  @Test
  void twoThatLostTheirDisksFoundNothing() throws Founding.NotYet {
    IdentityRecord survivor = settle(fresh("a", 1), fresh("b", 1), fresh("c", 1));
    assertThatThrownBy(() -> settle(fresh("b", 2), fresh("c", 2)))
        .hasMessageContaining("no answer from a");
    IdentityRecord joined =
        settle(fresh("b", 2), fresh("c", 2), fresh("a", 1).setIdentity(survivor));
    assertThat(joined.getClusterId()).isEqualTo(survivor.getClusterId());
    assertThat(Placement.ids(joined.getFounding().getNodesList())).doesNotContain("b.2");
  }

  @Test
  void aClusterBeginsAtTheLevelThatAllItsFoundersCanTake() throws Founding.NotYet {
    IntFunction<NodeReport.Builder> latest =
        i -> fresh("abc".substring(i, i + 1), 1).setApiLevel(2);
    ClusterRecord upgraded =
        settle(latest.apply(0), latest.apply(1), latest.apply(2)).getFounding();

    assertThat(List.of(upgraded.getApiLevel(), upgraded.getLedgers(0).getFirstApiLevel()))
        .containsOnly(2);
    assertThat(settle(latest.apply(0), latest.apply(1), fresh("c", 1)))
        .isEqualTo(settle(fresh("a", 1), fresh("b", 1), fresh("c", 1)));
    NodeReport.Builder seeded =
        latest.apply(0).putSeeds("eu", SeedReport.newBuilder().setApiLevel(2).build());
    assertThatThrownBy(() -> settle(seeded, latest.apply(1), fresh("c", 1)))
        .hasMessageContaining("c runs an older version");
    assertThatThrownBy(
            () -> settle(latest.apply(0), latest.apply(1).setStrict(true), latest.apply(2)))
        .hasMessageContaining("differ in --strict");
  }

  @Test
  void aSeedHasOneFounder() throws Founding.NotYet {
    LedgerRecord ledger =
        settle(fresh("a", 1), seeded("b", "x"), seeded("c", "x")).getFounding().getLedgers(0);
    assertThat(Placement.ids(ledger.getFoundersList())).containsExactly("b.1");
    assertThat(ledger.getReplicasList()).hasSize(3).startsWith("b.1");
  }

  @Test
  void disagreementsAreNamed() throws Founding.NotYet {
    IdentityRecord member = settle(fresh("a", 1), fresh("b", 2), fresh("c", 1));
    assertThatThrownBy(() -> settle(fresh("a", 1), seeded("b", "x"), seeded("c", "y")))
        .hasMessageContaining("different copies of the ledger default");
    assertThatThrownBy(() -> settle(fresh("a", 1), fresh("b", 1).setVerifierKey("other")))
        .hasMessageContaining("b has another --signing-key");
    assertThatThrownBy(
            () ->
                settle(
                    fresh("a", 1).setDefaultAsset("EUR:2"),
                    fresh("b", 1).setDefaultAsset("USD:2"),
                    fresh("c", 1)))
        .hasMessageContaining("--default-asset");
    assertThatThrownBy(() -> settle(seeded("b", "x"), fresh("a", 1).setIdentity(member)))
        .hasMessageContaining("only an empty one can join");
  }
}
