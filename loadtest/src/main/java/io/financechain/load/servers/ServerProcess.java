package io.financechain.load.servers;

import static com.google.common.base.Preconditions.checkState;
import static java.util.Objects.requireNonNullElse;

import com.google.common.base.Splitter;
import com.google.common.collect.ImmutableList;
import com.google.common.net.HostAndPort;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import com.sun.tools.attach.AttachNotSupportedException;
import com.sun.tools.attach.VirtualMachine;
import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannelBuilder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.management.MBeanServerConnection;
import javax.management.remote.JMXConnectorFactory;
import javax.management.remote.JMXServiceURL;
import org.jspecify.annotations.Nullable;

/** A server of this tool's own, on free loopback ports. */
public final class ServerProcess implements AutoCloseable {
  private static final Pattern READY =
      Pattern.compile("HTTP on http://(\\S+), gRPC on ([^\\s,]+)[,\\n]");

  public final HostAndPort http;
  public final HostAndPort grpc;
  public final Path log;
  private final Process process;
  private @Nullable MBeanServerConnection counters;

  /** A server that may not listen yet. */
  record Starting(Process process, Path log) {}

  static Starting begin(List<?> command, Path folder) throws IOException {
    Path log = Files.createTempFile(folder, "server", ".log");
    return new Starting(Processes.start(command, log), log);
  }

  /** Returns once the command has said where it listens. */
  ServerProcess(List<?> command, Path folder) throws IOException, InterruptedException {
    this(begin(command, folder));
  }

  ServerProcess(Starting starting) throws IOException, InterruptedException {
    log = starting.log();
    process = starting.process();
    Matcher ready = Processes.await(process, log, READY);
    http = HostAndPort.fromString(ready.group(1));
    grpc = HostAndPort.fromString(ready.group(2));
  }

  /** Runs `./financechain serve`, with its defaults, on the data inside a folder. */
  public static ServerProcess ledger(Path folder) throws IOException, InterruptedException {
    return new ServerProcess(serve(folder), folder);
  }

  /** The same, but for the size of its heap. */
  public static ServerProcess ledger(Path folder, int heapMegabytes)
      throws IOException, InterruptedException {
    return new ServerProcess(
        Stream.concat(
                Stream.of("env", "JAVA_OPTS=-Xmx" + heapMegabytes + "m"), serve(folder).stream())
            .toList(),
        folder);
  }

  /** Runs the two transports with no ledger, in a JVM with the options of a server's. */
  public static ServerProcess empty(Path folder) throws IOException, InterruptedException {
    return new ServerProcess(
        List.of(Processes.ROOT.resolve("financechain-load"), "empty-server"), folder);
  }

  public static ManagedChannelBuilder<?> channelTo(HostAndPort grpc) {
    return Grpc.newChannelBuilderForAddress(
            grpc.getHost(), grpc.getPort(), InsecureChannelCredentials.create())
        .directExecutor()
        .disableRetry();
  }

  private static List<Object> serve(Path folder) {
    return financechain(
        "serve", "--data", data(folder), "--http", "127.0.0.1:0", "--grpc", "127.0.0.1:0");
  }

  public static List<Object> financechain(Object... arguments) {
    return Stream.concat(Stream.of(Processes.ROOT.resolve("financechain")), Stream.of(arguments))
        .toList();
  }

  /** Returns the command for another build's jar, with about the options of `./financechain`. */
  public static List<Object> jar(Path jar) {
    checkState(Files.isRegularFile(jar), "there is no jar at %s", jar);
    String options = requireNonNullElse(System.getenv("JAVA_OPTS"), "-Xmx768m -XX:+UseParallelGC");
    return ImmutableList.builder()
        .add(Path.of(System.getProperty("java.home"), "bin", "java"))
        .addAll(Splitter.on(' ').omitEmptyStrings().split(options))
        .add("-jar", jar.toAbsolutePath())
        .build();
  }

  public static Path data(Path folder) {
    return folder.resolve("data");
  }

  /** Returns the most memory that it has had resident, or null where the system does not say. */
  public @Nullable Long peakResidentBytes() throws IOException {
    Path status = Path.of("/proc", Long.toString(process.pid()), "status");
    return Files.exists(status)
        ? Long.parseLong(Processes.find(Files.readString(status), "VmHWM:\\s+(\\d+) kB")) * 1024
        : null;
  }

  /** Sends SIGTERM, and returns the exit status. */
  @CanIgnoreReturnValue
  public int stop() throws InterruptedException {
    process.destroy();
    checkState(process.waitFor(1, TimeUnit.MINUTES), "the server did not stop");
    return process.exitValue();
  }

  /** Returns what it has used so far. The first call attaches to its JVM. */
  public Usage usage() {
    try {
      if (counters == null) {
        counters = attach();
      }
      return Usage.read(counters);
    } catch (IOException | AttachNotSupportedException e) {
      throw new IllegalStateException("cannot read a server's counters: " + e, e);
    }
  }

  /** The connection ends with the process. */
  @SuppressWarnings("BanJNDI") // The address is a stub from this tool's own child, not a name.
  private MBeanServerConnection attach() throws IOException, AttachNotSupportedException {
    VirtualMachine jvm = VirtualMachine.attach(Long.toString(process.pid()));
    try {
      return JMXConnectorFactory.connect(
              new JMXServiceURL(jvm.startLocalManagementAgent()),
              Map.of("jmx.remote.x.client.connection.check.period", 0L))
          .getMBeanServerConnection();
    } finally {
      jvm.detach();
    }
  }

  public void signal(String name) throws IOException, InterruptedException {
    signal(name, List.of(this));
  }

  /** Sends a signal, such as STOP, to servers at once. */
  public static void signal(String name, List<ServerProcess> servers)
      throws IOException, InterruptedException {
    String ids =
        servers.stream()
            .map(server -> Long.toString(server.process.pid()))
            .collect(Collectors.joining(" "));
    checkState(
        new ProcessBuilder("sh", "-c", "kill -" + name + " " + ids).inheritIO().start().waitFor()
            == 0,
        "cannot send %s",
        name);
  }

  /** Sends SIGKILL, and waits for the end. */
  public void kill() {
    process.destroyForcibly().onExit().join();
  }

  @Override
  public void close() {
    kill();
  }
}
