package io.financechain.server.query;

import static io.financechain.server.Items.deposit;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import io.financechain.server.PlainTree;
import io.financechain.server.ledger.MemoryLedger;
import io.financechain.server.store.Store;
import io.financechain.server.store.View;
import io.financechain.v1.BalanceProof;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SealTreeTest {
  @TempDir Path folder;

  /** Stretches of 2, and at most 4 of them, so they double again and again. */
  @Test
  void everyPathLeadsToTheRootWhateverTheStretches() {
    MemoryLedger ledger = new MemoryLedger();
    IntStream.range(0, 40).forEach(i -> ledger.run(deposit("a" + (i * 7 % 40), "1")));
    try (Store store = MemoryLedger.scratch(folder)) {
      ledger.copyTo(store);
      try (View view = store.view()) {
        for (int asOf = 1; asOf <= 40; asOf++) {
          SealTree tree = new SealTree(2, 4);
          List<HeadsAsOf.Past> accounts = new ArrayList<>();
          finish(new HeadsAsOf(asOf, tree.andThen(accounts::add))::step, view);
          List<ByteString> heads = accounts.stream().map(HeadsAsOf.Past::hash).toList();
          assertThat(heads).hasSize(asOf);
          assertThat(tree.root()).isEqualTo(PlainTree.root(heads));
          for (int index = 0; index < asOf; index++) {
            LongQuery<BalanceProof.Builder> path = tree.pathOf(accounts.get(index).id(), asOf);
            finish(path::step, view);
            assertThat(path.result().getIndex()).isEqualTo(index);
            assertThat(path.result().getHashesList())
                .containsExactlyElementsOf(
                    ProofQueries.auditPath(
                        index,
                        asOf,
                        (from, to) -> PlainTree.root(heads.subList((int) from, (int) to))));
          }
        }
      }
    }
  }

  private static void finish(Predicate<View> step, View view) {
    for (boolean done = false; !done; ) {
      done = step.test(view);
    }
  }
}
