package io.financechain.server;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.financechain.server.json.Messages;
import io.financechain.v1.Checkpoint;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** Files that format 1 wrote. They never change: every later version must read them. */
public final class Fixtures {
  public static final Path FORMAT_1 = Path.of("src/test/fixtures/format-1");

  private Fixtures() {}

  public static byte[] bytes(String name) {
    try {
      return Files.readAllBytes(FORMAT_1.resolve(name));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Returns the checkpoint of all of them. */
  public static Checkpoint checkpoint() {
    return Messages.parse(new String(bytes("checkpoint.json"), UTF_8), Checkpoint.newBuilder())
        .build();
  }

  /** Returns the paths, from a folder, of all the files in it. */
  public static List<Path> filesIn(Path folder) throws IOException {
    try (Stream<Path> all = Files.walk(folder)) {
      return all.filter(Files::isRegularFile).map(folder::relativize).sorted().toList();
    }
  }

  public static void copy(Path from, Path to) throws IOException {
    for (Path file : filesIn(from)) {
      Files.createDirectories(to.resolve(file).getParent());
      Files.copy(from.resolve(file), to.resolve(file));
    }
  }
}
