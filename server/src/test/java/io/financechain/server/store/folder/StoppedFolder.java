package io.financechain.server.store.folder;

import com.google.common.hash.HashCode;
import com.google.common.hash.Hashing;
import io.financechain.server.Cli;
import io.financechain.server.Fixtures;
import io.financechain.server.files.Disk;
import io.financechain.server.store.database.Family;
import io.financechain.server.store.index.Vandal;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/** The files of a stopped server's default ledger, and what a bad disk does to them. */
record StoppedFolder(Path data) {
  /** Something that happens to the files. */
  interface Fault {
    void strike(StoppedFolder folder) throws IOException;
  }

  Path file(String name) {
    return data.resolve("ledgers/default").resolve(name);
  }

  Path mark() {
    return file("acknowledged");
  }

  Path log() throws IOException {
    return Collections.max(new Vandal(data).files(".log"));
  }

  Path manifest() throws IOException {
    return file("db/" + Files.readString(file("db/CURRENT")).strip());
  }

  /** Returns the largest table file of a family. */
  Path table(Family family) throws IOException {
    return new Vandal(data).table(family);
  }

  Map<Path, HashCode> contents() throws IOException {
    Map<Path, HashCode> contents = new TreeMap<>();
    for (Path file : Fixtures.filesIn(data)) {
      contents.put(file, Hashing.sha256().hashBytes(Files.readAllBytes(data.resolve(file))));
    }
    return contents;
  }

  Cli run(String command, String... flags) {
    return Cli.run(Stream.concat(Stream.of(command, "--data", data), Stream.of(flags)).toArray());
  }

  void replaceWith(Path copy) throws IOException {
    Disk.deleteTree(data);
    Fixtures.copy(copy, data);
  }

  static void overwrite(Path file, long place, byte[] bytes) throws IOException {
    byte[] content = Files.readAllBytes(file);
    System.arraycopy(
        bytes, 0, content, (int) place, Math.min(bytes.length, content.length - (int) place));
    Files.write(file, content);
  }

  static void cut(Path file, long size) throws IOException {
    Files.write(file, Arrays.copyOf(Files.readAllBytes(file), (int) size));
  }

  static void append(Path file, byte[] bytes) throws IOException {
    Files.write(file, bytes, StandardOpenOption.APPEND);
  }
}
