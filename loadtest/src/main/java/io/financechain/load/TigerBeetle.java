package io.financechain.load;

import static com.google.common.base.Preconditions.checkState;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Runs TigerBeetle's own benchmark, which starts one replica on loopback. */
final class TigerBeetle {
  private TigerBeetle() {}

  static Result run(Shape shape, RunOptions options, Path folder)
      throws IOException, InterruptedException {
    checkState(
        options.tigerbeetle != null, "this scenario needs --tigerbeetle, the path of a binary");
    Path binary = options.tigerbeetle.toAbsolutePath();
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
                "--id-order=" + (shape.keys() == Shape.Keys.RANDOM ? "random" : "tbid")),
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
    return new Result(
        new Counts(shape.length().operations(), 0, 0, 0), seconds, latency, null, version);
  }
}
