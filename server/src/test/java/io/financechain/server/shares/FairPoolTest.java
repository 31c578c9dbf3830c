package io.financechain.server.shares;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayDeque;
import java.util.Queue;
import org.junit.jupiter.api.Test;

class FairPoolTest {
  @Test
  void aBacklogLeavesAThreadFreeAndOthersGoBeforeIt() {
    Queue<Runnable> pool = new ArrayDeque<>();
    FairPool turns = new FairPool(pool::add, 3);
    StringBuilder ran = new StringBuilder();

    for (int i = 0; i < 6; i++) {
      turns.of(new Holder(Holder.Kind.TOKEN, "greedy")).execute(() -> ran.append('g'));
    }
    assertThat(pool).hasSize(2);
    turns.of(new Holder(Holder.Kind.TOKEN, "other")).execute(() -> ran.append('o'));
    while (!pool.isEmpty()) {
      pool.remove().run();
    }
    assertThat(ran).hasToString("ggogggg");

    turns.of(new Holder(Holder.Kind.TOKEN, "greedy")).execute(() -> {});
    assertThat(pool).hasSize(1);
  }
}
