package io.financechain.compat;

import static com.google.common.base.Preconditions.checkState;
import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import java.io.File;
import java.io.IOException;
import java.io.Reader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Properties;
import java.util.stream.Stream;

/** The jars of one version. */
enum Build {
  RELEASED(Path.of(requireNonNull(System.getProperty("release.tree"), "run .ci/compat/run"))),
  CURRENT(Path.of("../.."));

  static {
    // A check that times out leaves its processes behind.
    Runtime.getRuntime()
        .addShutdownHook(
            new Thread(
                () -> ProcessHandle.current().children().forEach(ProcessHandle::destroyForcibly)));
  }

  private final Path tree;

  /** How a process ended. */
  record Exit(int status, String out, String err) {}

  Build(Path tree) {
    this.tree = tree.toAbsolutePath().normalize();
  }

  Path serverJar() {
    return tree.resolve("server/target/financechain.jar");
  }

  /** Returns the jar of `proto` or of `client-sdk`. */
  Path jar(String module) throws IOException {
    Path target = tree.resolve(module).resolve("target");
    Properties built = new Properties();
    try (Reader text = Files.newBufferedReader(target.resolve("maven-archiver/pom.properties"))) {
      built.load(text);
    }
    return target.resolve("financechain-" + module + "-" + built.getProperty("version") + ".jar");
  }

  /** Returns the command line with these arguments, to be run in a folder. */
  ProcessBuilder command(Path folder, Object... arguments) {
    return java(
        folder,
        List.of(
            "-XX:SharedArchiveFile=" + serverJar().resolveSibling("financechain.jsa"),
            "-Xlog:cds*=off",
            "-jar",
            serverJar()),
        arguments);
  }

  /** Runs a command to its end. */
  Exit attempt(Path folder, Object... arguments) throws IOException, InterruptedException {
    return finish(command(folder, arguments));
  }

  /** Runs a command that must succeed, and returns its output. */
  @CanIgnoreReturnValue
  String run(Path folder, Object... arguments) throws IOException, InterruptedException {
    Exit exit = attempt(folder, arguments);
    checkState(exit.status() == 0, "%s %s: %s", this, List.of(arguments), exit);
    return exit.out();
  }

  /**
   * Runs a program of this package on this version's SDK. The server's jar brings the libraries.
   */
  Exit runOnSdk(Class<?> program, Path folder, Object... arguments)
      throws IOException, InterruptedException {
    String classPath =
        String.join(
            File.pathSeparator,
            Path.of("target/classes").toAbsolutePath().toString(),
            jar("client-sdk").toString(),
            jar("proto").toString(),
            serverJar().toString());
    return finish(java(folder, List.of("-cp", classPath, program.getName()), arguments));
  }

  private static ProcessBuilder java(Path folder, List<Object> program, Object... arguments) {
    List<String> words = new ArrayList<>();
    words.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    // A killed server leaves RocksDB's native code in its temporary folder.
    words.addAll(
        List.of(
            "-Xmx768m",
            "-XX:TieredStopAtLevel=1",
            "-XX:+UseSerialGC",
            "-Djava.io.tmpdir=" + folder));
    Stream.concat(program.stream(), Stream.of(arguments)).map(Object::toString).forEach(words::add);
    ProcessBuilder process = new ProcessBuilder(words).directory(folder.toFile());
    process.environment().keySet().removeIf(name -> name.startsWith("FINANCECHAIN_"));
    process.environment().put("LC_ALL", "C.UTF-8");
    return process;
  }

  private static Exit finish(ProcessBuilder command) throws IOException, InterruptedException {
    Path folder = command.directory().toPath();
    Path out = Files.createTempFile(folder, "command", ".out");
    Path err = Files.createTempFile(folder, "command", ".err");
    int status = command.redirectOutput(out.toFile()).redirectError(err.toFile()).start().waitFor();
    return new Exit(status, Files.readString(out), Files.readString(err));
  }
}
