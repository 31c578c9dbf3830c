package io.financechain.compat;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.lang.module.ModuleDescriptor.Version;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/** The files in `releases` that belong to the release under test. */
final class Release {
  private static final Path ALL = Path.of("releases");
  private static final String VERSION =
      requireNonNull(System.getProperty("release.version"), "run .ci/compat/run");

  private Release() {}

  static Path file(String name) {
    return ALL.resolve(VERSION).resolve(name);
  }

  /** Returns the lines of a script, after those of the earlier releases, without comments. */
  static List<String> script(String name) throws IOException {
    List<String> lines = new ArrayList<>();
    try (Stream<Path> folders = Files.list(ALL)) {
      for (Path folder : folders.sorted(Comparator.comparing(Release::version)).toList()) {
        if (version(folder).compareTo(Version.parse(VERSION)) <= 0
            && Files.exists(folder.resolve(name))) {
          lines.addAll(Files.readAllLines(folder.resolve(name)));
        }
      }
    }
    lines.removeIf(line -> line.isBlank() || line.startsWith("#"));
    if (lines.isEmpty()) {
      throw new IOException("no release has a script " + name);
    }
    return lines;
  }

  private static Version version(Path folder) {
    return Version.parse(folder.getFileName().toString());
  }
}
