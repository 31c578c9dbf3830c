package io.financechain.server.store;

import static org.assertj.core.api.Assertions.assertThat;

import io.financechain.server.Items;
import io.financechain.server.ledger.MemoryLedger;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** How busy ledgers share RocksDB's memory, by the settings that it records as in force. */
class SharingTest {
  @TempDir Path folder;

  @Test
  void aStoreShrinksAmongManyAndGrowsAgainAlone() throws IOException {
    try (Store store = MemoryLedger.scratch(folder)) {
      assertThat(settingsAmong(100, store))
          .containsOnly("write_buffer_size=786432", "max_total_wal_size=8388608");
      assertThat(settingsAmong(1, store))
          .containsOnly("write_buffer_size=25165824", "max_total_wal_size=67108864");
    }
  }

  @Test
  void manySmallCommitsLeaveNoLongTail() {
    MemoryLedger ledger = new MemoryLedger();
    try (Store store = MemoryLedger.scratch(folder)) {
      for (int commits = 0; commits < 4096; commits++) {
        ledger.run(Items.deposit("a", "1"));
        ledger.copyTo(store);
      }
      assertThat(folder.resolve("index")).doesNotExist();
      store.commit(Group.EMPTY);
    }
    assertThat(folder.resolve("index")).exists();
  }

  private List<String> settingsAmong(int busyStores, Store store) throws IOException {
    store.commit(Group.EMPTY);
    store.share(busyStores);
    try (Stream<Path> files = Files.list(folder.resolve("db"))) {
      Path latest =
          files
              .filter(file -> file.getFileName().toString().startsWith("OPTIONS-"))
              .max(Comparator.naturalOrder())
              .orElseThrow();
      return Files.readAllLines(latest).stream()
          .map(String::strip)
          .filter(line -> line.matches("(write_buffer_size|max_total_wal_size)=.*"))
          .toList();
    }
  }
}
