package io.financechain.server;

import static org.assertj.core.api.Assertions.assertThat;

import io.financechain.server.store.folder.LedgerFolder;
import io.financechain.v1.Checkpoint;
import java.nio.file.Path;

/** The command `follow`. */
public final class Following extends Running {
  private final Path data;

  public Following(String servers, Path data, String verifierKey) {
    super("follow", "--server", servers, "--data", data, "--key", verifierKey);
    this.data = data;
  }

  /** Returns once the copy has stored so many transactions. */
  public void await(long size) {
    LedgerFolder folder = new LedgerFolder(data.resolve("ledgers/default"));
    TestServer.await(
        () -> {
          assertThat(isDone() ? end() : null).as("it has ended").isNull();
          Checkpoint kept = folder.keptCheckpoint();
          return kept != null && kept.getSize() >= size;
        });
  }
}
