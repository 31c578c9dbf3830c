package io.financechain.load.servers;

import static com.google.common.base.Preconditions.checkState;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.google.common.io.MoreFiles;
import com.google.common.io.RecursiveDeleteOption;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import java.io.IOException;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Starts other programs, none of which outlives this one. */
public final class Processes {
  /** This jar or class folder, both of which are in loadtest/target. */
  static final Path CODE = findCode();

  /** The checkout. */
  public static final Path ROOT = CODE.resolve("../../..").normalize();

  static {
    Runtime.getRuntime()
        .addShutdownHook(
            new Thread(
                () ->
                    ProcessHandle.current().descendants().forEach(ProcessHandle::destroyForcibly)));
  }

  private Processes() {}

  /** Starts a program with both of its outputs going to a file. */
  public static Process start(List<?> command, Path log) throws IOException {
    ProcessBuilder builder = new ProcessBuilder(command.stream().map(Object::toString).toList());
    builder.environment().keySet().removeIf(name -> name.startsWith("FINANCECHAIN_"));
    // If this tool asks a server for its counters, it does so over loopback.
    builder
        .environment()
        .merge("JAVA_OPTS", " -Djava.rmi.server.hostname=127.0.0.1", String::concat);
    Process process =
        builder
            .directory(requireNonNull(log.getParent()).toFile())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
    process.getOutputStream().close();
    return process;
  }

  /** Runs a program that must succeed in time, and returns what it printed. */
  @CanIgnoreReturnValue
  public static String run(List<?> command, Path folder, Duration limit)
      throws IOException, InterruptedException {
    Path log = Files.createTempFile(folder, "output", ".log");
    Process process = start(command, log);
    if (!process.waitFor(limit.toMillis(), TimeUnit.MILLISECONDS)) {
      process.descendants().forEach(ProcessHandle::destroyForcibly);
      process.destroyForcibly().waitFor();
    }
    String output = new String(Files.readAllBytes(log), UTF_8);
    checkState(process.exitValue() == 0, "%s failed or took too long:\n%s", command.get(0), output);
    return output;
  }

  public static void deleteTree(Path folder) throws IOException {
    if (Files.exists(folder)) {
      MoreFiles.deleteRecursively(folder, RecursiveDeleteOption.ALLOW_INSECURE);
    }
  }

  /**
   * Removes a folder, and waits for the disk: freeing gigabytes would slow the next run's syncs.
   */
  public static void deleteAndSync(Path folder) throws IOException, InterruptedException {
    deleteTree(folder);
    new ProcessBuilder("sync").inheritIO().start().waitFor();
  }

  /** Waits until a program has printed a pattern, and returns the match. */
  @CanIgnoreReturnValue
  public static Matcher await(Process process, Path log, Pattern pattern)
      throws IOException, InterruptedException {
    long deadline = System.nanoTime() + TimeUnit.MINUTES.toNanos(5);
    while (true) {
      boolean gone = process.waitFor(10, TimeUnit.MILLISECONDS);
      String output = new String(Files.readAllBytes(log), UTF_8);
      Matcher match = pattern.matcher(output);
      if (match.find()) {
        return match;
      }
      checkState(!gone && System.nanoTime() - deadline < 0, "a server did not start:\n%s", output);
    }
  }

  /** Returns the first group of a pattern that a program's output must hold. */
  public static String find(String output, String pattern) {
    Matcher match = Pattern.compile(pattern).matcher(output);
    checkState(match.find(), "expected %s in:\n%s", pattern, output);
    return match.group(1);
  }

  private static Path findCode() {
    try {
      return Path.of(Processes.class.getProtectionDomain().getCodeSource().getLocation().toURI());
    } catch (URISyntaxException e) {
      throw new IllegalStateException(e);
    }
  }
}
