package io.financechain.load.faults;

import static com.google.common.base.Preconditions.checkState;

import com.google.common.io.Resources;
import io.financechain.load.servers.Processes;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;

/** One server's disk, by way of the preloaded library {@code disk.c}, which describes its files. */
final class FaultyDisk {
  /** The files whose syncs hang. */
  enum Part {
    ALL_FILES("*"),
    RAFT_LOGS("*/log_*"),
    STORE("*/db/*");

    private final String glob;

    Part(String glob) {
      this.glob = glob;
    }
  }

  private final Path library;
  private final Path data;
  private final Path state;

  /** Its own files go beside the data folder, as they link to the files in it. */
  FaultyDisk(Path library, Path data) throws IOException {
    this.library = library;
    this.state = Files.createDirectories(data.resolveSibling("disk")).toRealPath();
    this.data = state.resolveSibling(data.getFileName());
  }

  /** Builds the library in a folder, and returns it. */
  static Path compile(Path folder) throws IOException, InterruptedException {
    String advice = "; choose other faults with --faults";
    checkState(
        System.getProperty("os.name").equals("Linux"),
        "hung disks and power cuts need Linux%s",
        advice);
    Path source =
        Files.write(
            folder.resolve("disk.c"),
            Resources.toByteArray(Resources.getResource(FaultyDisk.class, "/faults/disk.c")));
    Path library = folder.resolve("disk.so");
    try {
      Processes.run(
          List.of("cc", "-shared", "-fPIC", "-O2", "-pthread", "-o", library, source),
          folder,
          Duration.ofMinutes(2));
    } catch (IOException e) {
      throw new IllegalStateException(
          "hung disks and power cuts need a C compiler, cc" + advice, e);
    }
    return library;
  }

  /** Returns a command that runs a program on this disk. */
  List<Object> run(List<Object> program) {
    return Stream.concat(
            Stream.of(
                "env",
                "LD_PRELOAD=" + library,
                "FAULTY_DISK_DATA=" + data,
                "FAULTY_DISK_STATE=" + state),
            program.stream())
        .toList();
  }

  void hang(Part part) throws IOException {
    Files.writeString(state.resolve("hang"), part.glob);
  }

  void release() throws IOException {
    Files.delete(state.resolve("hang"));
  }

  /** Has syncs do nothing until the power is cut. */
  void ignoreSyncs() throws IOException {
    Files.writeString(state.resolve("ignore"), "");
  }

  /**
   * Leaves each file as a power cut could, and the disk sound. The server must be dead.
   *
   * @return the names of the files that had writes that were not synced
   */
  List<String> cutPower(UnsyncedWrites.Loss loss, Random random) throws IOException {
    List<Path> files;
    try (Stream<Path> all = Files.walk(data)) {
      files = all.filter(Files::isRegularFile).sorted().toList();
    }
    List<String> unsynced = new ArrayList<>();
    for (Path file : files) {
      Path undo = state.resolve(Files.getAttribute(file, "unix:ino") + ".undo");
      UnsyncedWrites writes =
          UnsyncedWrites.parse(Files.exists(undo) ? Files.readAllBytes(undo) : new byte[0]);
      if (!writes.isEmpty()) {
        Files.write(file, writes.lose(Files.readAllBytes(file), loss, random));
        unsynced.add(file.getFileName().toString());
      }
    }
    Processes.deleteTree(state);
    Files.createDirectory(state);
    return unsynced;
  }
}
