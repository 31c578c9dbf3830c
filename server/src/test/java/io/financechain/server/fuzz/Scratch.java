package io.financechain.server.fuzz;

import io.financechain.server.files.Disk;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Folders for the targets, which go when the process ends. */
public final class Scratch {
  private Scratch() {}

  public static Path folder() {
    try {
      Path folder = Files.createTempDirectory("financechain-fuzz");
      Runtime.getRuntime().addShutdownHook(new Thread(() -> clear(folder)));
      return folder;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public static void clear(Path folder) {
    try {
      Disk.deleteTree(folder);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
