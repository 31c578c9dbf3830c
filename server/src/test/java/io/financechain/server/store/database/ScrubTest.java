package io.financechain.server.store.database;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ScrubTest {
  @TempDir Path folder;

  @Test
  void damageIsFoundWhileTheDatabaseIsServed() throws IOException {
    try (Database database = new Database(folder, Schema.JOURNAL, Database.Mode.CREATE)) {
      try (RowBatch batch = new RowBatch(database)) {
        batch.put(Family.JOURNAL, new byte[] {1}, new byte[] {2});
        batch.write();
      }
      database.flushAll();
      Path file = database.tableFiles().get(0);
      byte[] bytes = Files.readAllBytes(file);
      bytes[3] ^= 1;
      Files.write(file, bytes);
      CompletableFuture<StorageException> found = new CompletableFuture<>();

      Scrub scrub = new Scrub(List.of(database), found::complete);
      assertThat(found.join()).hasMessageContaining(file + " is damaged");
      scrub.close();
    }
  }
}
