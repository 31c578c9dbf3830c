package io.financechain.load.peers;

import static com.google.common.base.Preconditions.checkState;

import io.financechain.load.drivers.Counts;
import io.financechain.load.drivers.Shape;
import io.financechain.load.reports.Result;
import io.financechain.load.servers.Processes;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Runs TigerBeetle's own benchmark, which starts one replica on loopback. */
public final class TigerBeetle {
  private TigerBeetle() {}

  public static Result run(Shape shape, @Nullable Path program, Path folder)
      throws IOException, InterruptedException {
    checkState(program != null, "this scenario needs --tigerbeetle, the path of a binary");
    Path binary = program.toAbsolutePath();
    String output =
        Processes.run(
            List.of(
                binary,
                "benchmark",
                "--account-count=" + shape.accounts(),
                "--transfer-count=" + shape.length().operations(),
                "--clients=" + shape.callers(),
                "--transfer-batch-count=" + shape.batchSize(),
                "--query-count=0",
                "--id-order=" + (shape.keys() == Shape.Keys.ORDERED ? "tbid" : "random")),
            folder,
            Duration.ofSeconds((long) shape.length().seconds()));
    // It prints these percentiles, in whole milliseconds, and no mean.
    Map<String, Double> latency = new LinkedHashMap<>();
    for (String percentile : List.of("p50", "p99", "p100")) {
      latency.put(
          percentile.replace("p100", "max"),
          Double.valueOf(Processes.find(output, "batch latency " + percentile + " += (\\d+) ms")));
    }
    double seconds =
        shape.length().operations()
            / Double.parseDouble(Processes.find(output, "load accepted = (\\d+) tx/s"));
    String version =
        Processes.run(List.of(binary, "version"), folder, Duration.ofMinutes(1)).strip();
    return Result.of(new Counts(shape.length().operations(), 0, 0, 0), seconds, latency)
        .withNote(version);
  }
}
