package io.financechain.server.files;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** A temporary folder that goes when it is closed, or when the process is told to stop. */
public final class ScratchFolder implements AutoCloseable {
  private final Path path;
  private final Thread onExit;

  public ScratchFolder(@Nullable Path parent) {
    Path made = make(parent);
    path = made;
    onExit = new Thread(() -> delete(made));
    Runtime.getRuntime().addShutdownHook(onExit);
  }

  /** Makes a folder inside another, or inside the system's temporary folder if that is null. */
  public static Path make(@Nullable Path parent) {
    try {
      return parent == null
          ? Files.createTempDirectory("financechain-")
          : Files.createTempDirectory(parent, "financechain-");
    } catch (IOException e) {
      throw new FileException("cannot make a scratch folder", e);
    }
  }

  public Path path() {
    return path;
  }

  @Override
  public void close() {
    Runtime.getRuntime().removeShutdownHook(onExit);
    delete(path);
  }

  public static void delete(Path path) {
    try {
      Disk.deleteTree(path);
    } catch (IOException e) {
      LoggerFactory.getLogger(ScratchFolder.class)
          .warn("Cannot remove {}: {}", path, e.getMessage());
    }
  }
}
