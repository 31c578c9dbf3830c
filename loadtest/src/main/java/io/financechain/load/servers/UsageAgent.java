package io.financechain.load.servers;

import static java.util.Objects.requireNonNullElse;

import com.google.common.collect.ImmutableList;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.management.ManagementFactory;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.jar.Attributes;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import org.jspecify.annotations.Nullable;

/** Learns what a whole command used. Nothing can attach at a JVM's end, so this runs inside it. */
public final class UsageAgent {
  private static final String JAR = "usage.jar";
  private static final String COUNTERS = "usage.bin";

  private UsageAgent() {}

  /** Runs `./financechain` in a folder, where it must succeed in time. */
  public static Usage run(List<?> arguments, Path folder, Duration limit)
      throws IOException, InterruptedException {
    Manifest manifest = new Manifest();
    Attributes attributes = manifest.getMainAttributes();
    attributes.putValue("Manifest-Version", "1.0");
    attributes.putValue("Premain-Class", UsageAgent.class.getName());
    attributes.putValue("Class-Path", Processes.CODE.toUri().toString());
    new JarOutputStream(Files.newOutputStream(folder.resolve(JAR)), manifest).close();
    String options = requireNonNullElse(System.getenv("JAVA_OPTS"), "") + " -javaagent:" + JAR;
    Processes.run(
        ImmutableList.builder()
            .add("env", "JAVA_OPTS=" + options)
            .addAll(ServerProcess.financechain(arguments.toArray()))
            .build(),
        folder,
        limit);
    ByteBuffer counters = ByteBuffer.wrap(Files.readAllBytes(folder.resolve(COUNTERS)));
    return new Usage(counters.getLong(), counters.getLong(), counters.getLong());
  }

  /** The command's JVM calls this before its `main`. */
  public static void premain(@Nullable String arguments) {
    Runtime.getRuntime().addShutdownHook(new Thread(UsageAgent::writeCounters));
  }

  private static void writeCounters() {
    try (DataOutputStream out = new DataOutputStream(Files.newOutputStream(Path.of(COUNTERS)))) {
      Usage usage = Usage.read(ManagementFactory.getPlatformMBeanServer());
      out.writeLong(usage.processorNanos());
      out.writeLong(usage.allocatedBytes());
      out.writeLong(usage.compilerMillis());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
