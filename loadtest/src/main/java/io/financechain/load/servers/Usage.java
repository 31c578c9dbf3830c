package io.financechain.load.servers;

import java.io.IOException;
import java.util.List;
import javax.management.JMException;
import javax.management.MBeanServerConnection;
import javax.management.ObjectName;

/**
 * What a JVM has used, in all its threads, with those that have ended.
 *
 * @param allocatedBytes on the heap
 */
public record Usage(long processorNanos, long allocatedBytes, long compilerMillis) {
  public static final Usage NONE = new Usage(0, 0, 0);

  /** Reads the counters that a JVM keeps in any case. */
  static Usage read(MBeanServerConnection jvm) throws IOException {
    try {
      return new Usage(
          counter(jvm, "OperatingSystem", "ProcessCpuTime"),
          counter(jvm, "Threading", "TotalThreadAllocatedBytes"),
          counter(jvm, "Compilation", "TotalCompilationTime"));
    } catch (JMException e) {
      throw new IllegalStateException("counting allocation needs JDK 17.0.9 or later: " + e, e);
    }
  }

  public static Usage of(List<ServerProcess> servers) {
    return servers.stream().map(ServerProcess::usage).reduce(NONE, Usage::plus);
  }

  public Usage minus(Usage earlier) {
    return new Usage(
        processorNanos - earlier.processorNanos,
        allocatedBytes - earlier.allocatedBytes,
        compilerMillis - earlier.compilerMillis);
  }

  private Usage plus(Usage other) {
    return new Usage(
        processorNanos + other.processorNanos,
        allocatedBytes + other.allocatedBytes,
        compilerMillis + other.compilerMillis);
  }

  private static long counter(MBeanServerConnection jvm, String bean, String name)
      throws IOException, JMException {
    return (Long) jvm.getAttribute(new ObjectName("java.lang:type=" + bean), name);
  }
}
