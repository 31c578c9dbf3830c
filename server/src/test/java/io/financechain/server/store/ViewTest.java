package io.financechain.server.store;

import static org.assertj.core.api.Assertions.assertThat;

import io.financechain.format.Proposals;
import io.financechain.server.Items;
import io.financechain.server.ledger.Head;
import io.financechain.server.ledger.MemoryLedger;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ViewTest {
  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(longs = {1, 3, 1000})
  void eachViewKeepsItsMomentWhileCommitsAndFlushesGoOn(long tailBlocks) {
    LedgerFolder ledger = new LedgerFolder(folder.resolve("ledger"));
    ledger.create(MemoryLedger.HEADER);
    MemoryLedger memory = new MemoryLedger();
    Map<View, List<Head>> expected = new LinkedHashMap<>();
    try (Store store = Store.open(ledger, new Store.Limits(tailBlocks, 1 << 20))) {
      for (int i = 0; i < 30; i++) {
        memory.run(Proposals.of(Items.deposit("a" + i % 4, "1")).build());
        store.commit(new Group(List.of(new Entry(memory.journal.get(i))), Map.of()));
        if (i % 3 == 0) {
          expected.put(store.view(), List.copyOf(memory.heads.values()));
        }
      }
      Map<View, List<Head>> seen = new LinkedHashMap<>();
      for (View view : expected.keySet()) {
        view.heads().scan("", "", seen.computeIfAbsent(view, unused -> new ArrayList<>())::add);
        view.close();
      }
      assertThat(seen).isEqualTo(expected);
    }
  }
}
