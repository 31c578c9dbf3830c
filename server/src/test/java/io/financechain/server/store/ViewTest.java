package io.financechain.server.store;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import io.financechain.server.Items;
import io.financechain.server.ledger.ApiLevels;
import io.financechain.server.ledger.MemoryLedger;
import io.financechain.server.ledger.chain.Head;
import io.financechain.server.store.folder.LedgerFolder;
import io.financechain.server.store.folder.NewLedger;
import io.financechain.server.store.index.StoreLimits;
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
    ledger.create(NewLedger.forCopy(MemoryLedger.HEADER, ApiLevels.LATEST));
    MemoryLedger memory = new MemoryLedger();
    Map<View, List<ByteString>> expected = new LinkedHashMap<>();
    try (Store store = ledger.open(new StoreLimits(tailBlocks, 1 << 20, 0, 0, Long.SIZE))) {
      for (int i = 0; i < 30; i++) {
        memory.run(Items.deposit("a" + i % 4, "1"));
        memory.copyTo(store);
        if (i % 3 == 0) {
          expected.put(store.view(), memory.heads.values().stream().map(Head::hash).toList());
        }
      }
      Map<View, List<ByteString>> seen = new LinkedHashMap<>();
      for (View view : expected.keySet()) {
        List<ByteString> hashes = seen.computeIfAbsent(view, unused -> new ArrayList<>());
        view.heads().scan("", "", head -> hashes.add(head.hash()));
        view.close();
      }
      assertThat(seen).isEqualTo(expected);
    }
  }
}
