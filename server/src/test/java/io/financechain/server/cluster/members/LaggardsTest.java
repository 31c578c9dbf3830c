package io.financechain.server.cluster.members;

import static org.assertj.core.api.Assertions.assertThat;

import io.financechain.server.store.v1.NodeReport;
import io.financechain.server.store.v1.ReplicaReport;
import java.util.Map;
import org.junit.jupiter.api.Test;

class LaggardsTest {
  @Test
  void onlyAReplicaThatIsBehindAndStandsStillIsStuck() {
    Laggards laggards = new Laggards();
    for (int round = 0; round <= Laggards.ROUNDS_WITHOUT_PROGRESS; round++) {
      assertThat(laggards.isStuck("stuck", "eu")).isFalse();
      laggards.observe(
          Map.of(
              "idle",
              at(100, 100),
              "slow",
              at(round, 0),
              "copying",
              at(-1, round),
              "stuck",
              at(99, 100)));
    }
    assertThat(Map.of("idle", false, "slow", false, "copying", false, "stuck", true))
        .allSatisfy((id, stuck) -> assertThat(laggards.isStuck(id, "eu")).as(id).isEqualTo(stuck));

    laggards.observe(Map.of("idle", at(101, 100), "stuck", at(100, 100)));
    assertThat(laggards.isStuck("stuck", "eu")).isFalse();
  }

  private static NodeReport at(long index, long sequence) {
    return NodeReport.newBuilder()
        .putReplicas("eu", ReplicaReport.newBuilder().setIndex(index).setSequence(sequence).build())
        .build();
  }
}
