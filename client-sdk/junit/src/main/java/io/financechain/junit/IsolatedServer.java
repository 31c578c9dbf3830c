package io.financechain.junit;

import static java.util.Objects.requireNonNull;

import io.financechain.client.LedgerClient;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.lang.reflect.InvocationTargetException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.Semaphore;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A server that lasts as long as the JVM. It has a class loader of its own, so its libraries never
 * meet those of the program under test.
 */
final class IsolatedServer {
  private static final String ENTRY = "io.financechain.server.cli.Embedded";

  // Guarded by the class.
  private static final Map<List<String>, IsolatedServer> BY_FLAGS = new HashMap<>();
  private static @Nullable Unpacked unpacked;

  final LedgerClock clock = new LedgerClock();

  /** Tests that run in parallel take turns. */
  private final Semaphore turn = new Semaphore(1, true);

  final String grpcAddress;
  final String httpAddress;

  private final ClassLoader classes;
  private final Object server;
  private volatile @Nullable LedgerClient client;

  private record Unpacked(Path folder, ClassLoader classes) {}

  private IsolatedServer(Unpacked jar, List<String> flags) {
    this.classes = jar.classes();
    this.server =
        inside(
            classes,
            () ->
                classes
                    .loadClass(ENTRY)
                    .getConstructor(Path.class, InstantSource.class, List.class)
                    .newInstance(Files.createTempDirectory(jar.folder(), "data"), clock, flags));
    this.grpcAddress = call("grpcAddress");
    this.httpAddress = call("httpAddress");
  }

  /** Returns the one with these flags of `serve`, and starts it if there is none. */
  static synchronized IsolatedServer with(List<String> flags) {
    if (unpacked == null) {
      unpacked = unpack();
    }
    Unpacked jar = unpacked;
    return BY_FLAGS.computeIfAbsent(flags, given -> new IsolatedServer(jar, given));
  }

  /** Waits for the test before to end, and empties the ledgers. */
  void begin(Instant start) throws InterruptedException {
    turn.acquire();
    try {
      clock.reset(start);
      call("reset");
      client = LedgerClient.connect(grpcAddress);
    } catch (RuntimeException | Error e) {
      turn.release();
      throw e;
    }
  }

  LedgerClient client() {
    LedgerClient current = client;
    if (current == null) {
      throw new IllegalStateException("no test is running; outside one, connect to grpcAddress()");
    }
    return current;
  }

  void end() {
    try {
      client().close();
    } finally {
      client = null;
      turn.release();
    }
  }

  private String call(String method) {
    return inside(
        classes, () -> String.valueOf(server.getClass().getMethod(method).invoke(server)));
  }

  /**
   * Libraries look for their parts through the thread's loader, and its new threads inherit that.
   */
  private static <T> T inside(ClassLoader classes, Callable<T> action) {
    Thread thread = Thread.currentThread();
    ClassLoader outer = thread.getContextClassLoader();
    thread.setContextClassLoader(classes);
    try {
      return action.call();
    } catch (Exception e) {
      Throwable cause = e instanceof InvocationTargetException ? requireNonNull(e.getCause()) : e;
      throw new IllegalStateException("the ledger's server failed: " + cause.getMessage(), cause);
    } finally {
      thread.setContextClassLoader(outer);
    }
  }

  private static Unpacked unpack() {
    try (InputStream in =
        requireNonNull(IsolatedServer.class.getResourceAsStream("financechain.jar"))) {
      Path folder = Files.createTempDirectory("financechain-junit");
      Runtime.getRuntime().addShutdownHook(new Thread(() -> stopAll(folder), "financechain-junit"));
      Path jar = folder.resolve("financechain.jar");
      Files.copy(in, jar);
      return new Unpacked(
          folder,
          new URLClassLoader(
              new URL[] {jar.toUri().toURL()}, ClassLoader.getPlatformClassLoader()));
    } catch (IOException e) {
      throw new UncheckedIOException("cannot unpack the server into the temporary folder", e);
    }
  }

  private static synchronized void stopAll(Path folder) {
    BY_FLAGS.values().forEach(running -> running.call("close"));
    try (Stream<Path> files = Files.walk(folder)) {
      for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
        Files.delete(file);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
