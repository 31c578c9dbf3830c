package io.financechain.server.cli;

import io.financechain.server.store.Disk;
import io.financechain.server.store.StorageException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** A temporary folder that goes when it is closed, or when the process is told to stop. */
final class ScratchFolder implements AutoCloseable {
  private final Path path;
  private final Thread onExit = new Thread(this::delete);

  /** Makes one inside a folder, or inside the system's temporary folder if that is null. */
  ScratchFolder(@Nullable Path parent) {
    try {
      path =
          parent == null
              ? Files.createTempDirectory("financechain-")
              : Files.createTempDirectory(parent, "financechain-");
    } catch (IOException e) {
      throw new StorageException("cannot make a scratch folder", e);
    }
    Runtime.getRuntime().addShutdownHook(onExit);
  }

  Path path() {
    return path;
  }

  @Override
  public void close() {
    Runtime.getRuntime().removeShutdownHook(onExit);
    delete();
  }

  private void delete() {
    try {
      Disk.deleteTree(path);
    } catch (IOException e) {
      LoggerFactory.getLogger(ScratchFolder.class)
          .warn("Cannot remove {}: {}", path, e.getMessage());
    }
  }
}
