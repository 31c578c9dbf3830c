package io.financechain.load.scenarios;

import com.sun.management.OperatingSystemMXBean;
import io.financechain.load.drivers.Caller;
import io.financechain.load.drivers.Driver;
import io.financechain.load.drivers.Shape;
import io.financechain.load.reports.Result;
import io.financechain.load.servers.ServerProcess;
import io.financechain.load.servers.Usage;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.util.List;

/** Takes what servers and this tool use from its making on. */
final class Meter {
  private static final OperatingSystemMXBean TOOL =
      ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class);

  private final List<ServerProcess> servers;
  private final Usage serversBefore;
  private final long toolNanosBefore;

  /** There are no servers to read if the load goes to one that is not this tool's own. */
  Meter(List<ServerProcess> servers) {
    this.servers = servers;
    this.serversBefore = Usage.of(servers);
    this.toolNanosBefore = TOOL.getProcessCpuTime();
  }

  /** Makes one timed run. */
  static Result measure(
      Shape shape, List<Caller> callers, List<ServerProcess> servers, RunOptions options)
      throws IOException {
    Meter meter = new Meter(servers);
    Driver.Phase timed = Driver.measure(shape, callers);
    Result.Cost cost = meter.cost();
    return Result.of(timed, options.percentiles).with(cost);
  }

  Result.Cost cost() {
    long toolNanos = toolNanos();
    if (servers.isEmpty()) {
      return new Result.Cost(null, null, toolNanos);
    }
    Usage used = Usage.of(servers).minus(serversBefore);
    return new Result.Cost(used.processorNanos(), used.allocatedBytes(), toolNanos);
  }

  long toolNanos() {
    return TOOL.getProcessCpuTime() - toolNanosBefore;
  }
}
