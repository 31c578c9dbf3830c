package io.financechain.load.reports;

import io.financechain.load.drivers.Counts;
import io.financechain.load.drivers.Driver;
import java.math.BigDecimal;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.HdrHistogram.Histogram;
import org.jspecify.annotations.Nullable;

/**
 * What one run measured.
 *
 * @param latencyMillis of a call, by name: mean, deviation, min, the percentiles, max
 * @param server absent for a peer, and for a server that was not this tool's own
 * @param cost absent for a peer, and in the files of version 0.2 and before
 * @param note a peer's version and settings
 */
public record Result(
    Counts counts,
    double seconds,
    Map<String, Double> latencyMillis,
    @Nullable Server server,
    @Nullable Cost cost,
    String note) {
  /** The name of the figure for the heap bytes that the server allocated for an operation. */
  public static final String ALLOCATED = "alloc B/op";

  /**
   * The processor time and heap that the timed part took. Of a cluster it is the sum over the
   * nodes. The server's are absent if it was not this tool's own.
   */
  public record Cost(@Nullable Long serverNanos, @Nullable Long allocatedBytes, long toolNanos) {}

  /**
   * What the server took.
   *
   * @param restartSeconds from starting it after SIGKILL until it is ready; measured once, after
   *     the last run
   */
  public record Server(
      @Nullable Long peakResidentBytes, long diskBytes, long transactions, double restartSeconds) {}

  public static Result of(Driver.Phase phase, List<BigDecimal> percentiles) {
    Histogram nanos = phase.latencyNanos();
    Map<String, Double> latency = new LinkedHashMap<>();
    latency.put("mean", nanos.getMean() / 1e6);
    latency.put("deviation", nanos.getStdDeviation() / 1e6);
    latency.put("min", nanos.getMinValue() / 1e6);
    percentiles.forEach(
        percentile ->
            latency.put(
                "p" + percentile.toPlainString(),
                nanos.getValueAtPercentile(percentile.doubleValue()) / 1e6));
    latency.put("max", nanos.getMaxValue() / 1e6);
    return of(phase.counts(), phase.seconds(), latency);
  }

  public static Result of(Counts counts, double seconds, Map<String, Double> latencyMillis) {
    return new Result(counts, seconds, latencyMillis, null, null, "");
  }

  public Result with(Cost taken) {
    return new Result(counts, seconds, latencyMillis, server, taken, note);
  }

  public Result withNote(String text) {
    return new Result(counts, seconds, latencyMillis, server, cost, text);
  }

  public Result with(Server used) {
    return new Result(counts, seconds, latencyMillis, used, cost, note);
  }

  public double successesPerSecond() {
    return seconds == 0 ? 0 : counts.successes() / seconds;
  }

  /** Returns every figure by its name in the tables. */
  Map<String, Double> figures() {
    Map<String, Double> figures = new LinkedHashMap<>();
    figures.put("successes/s", successesPerSecond());
    figures.put("refusals", (double) counts.refusals());
    figures.put("shed", (double) counts.shed());
    figures.put("errors", (double) counts.errors());
    latencyMillis.forEach((name, millis) -> figures.put(name + " ms", millis));
    if (cost != null) {
      double operations = Math.max(1, counts.total());
      if (cost.serverNanos() != null) {
        figures.put("server us/op", cost.serverNanos() / 1e3 / operations);
      }
      if (cost.allocatedBytes() != null) {
        figures.put(ALLOCATED, cost.allocatedBytes() / operations);
      }
      figures.put("tool us/op", cost.toolNanos() / 1e3 / operations);
    }
    if (server != null) {
      if (server.peakResidentBytes() != null) {
        figures.put("peak MB", server.peakResidentBytes() / 1e6);
      }
      figures.put("disk MB", server.diskBytes() / 1e6);
      figures.put("bytes/tx", (double) server.diskBytes() / Math.max(1, server.transactions()));
      figures.put("restart s", server.restartSeconds());
    }
    return figures;
  }
}
