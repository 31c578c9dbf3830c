package io.financechain.load.scenarios;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.financechain.load.drivers.Caller;
import io.financechain.load.drivers.Connections;
import io.financechain.load.drivers.Counts;
import io.financechain.load.drivers.Driver;
import io.financechain.load.drivers.Shape;
import io.financechain.load.reports.Result;
import io.financechain.load.servers.ServerProcess;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import org.HdrHistogram.Histogram;

/** What the transports and the disk can do with no ledger behind them. */
final class Ceilings {
  private static final int RECORD_BYTES = 512;

  private Ceilings() {}

  static List<Result> emptyHandler(
      Workloads.Workload workload, Shape shape, RunOptions options, Path folder)
      throws IOException, InterruptedException {
    try (ServerProcess server = ServerProcess.empty(folder);
        Connections connections = new Connections(server.grpc, server.http)) {
      List<Caller> callers = workload.callers(connections, new Bank(connections.channel), shape);
      WarmUp.run(shape, callers, List.of(server), options);
      List<Result> results = new ArrayList<>();
      while (results.size() < options.runs) {
        results.add(Meter.measure(shape, callers, List.of(server), options));
      }
      return results;
    }
  }

  static Result fdatasync(Shape shape, RunOptions options, Path folder) throws IOException {
    try (FileChannel file =
        FileChannel.open(
            folder.resolve("log"), StandardOpenOption.CREATE, StandardOpenOption.APPEND)) {
      appendFor(file, shape.length().warmupSeconds());
      Histogram nanos = appendFor(file, shape.length().seconds());
      return Result.of(
          new Driver.Phase(
              new Counts(nanos.getTotalCount(), 0, 0, 0), shape.length().seconds(), nanos),
          options.percentiles);
    }
  }

  @CanIgnoreReturnValue
  private static Histogram appendFor(FileChannel file, double seconds) throws IOException {
    Histogram nanos = new Histogram(3);
    long first = System.nanoTime();
    for (long start = first; start - first < seconds * 1e9; start = System.nanoTime()) {
      file.write(ByteBuffer.allocate(RECORD_BYTES));
      file.force(false);
      nanos.recordValue(System.nanoTime() - start);
    }
    return nanos;
  }
}
