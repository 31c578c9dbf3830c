package io.financechain.load;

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
 * @param note a peer's version and settings
 */
record Result(
    Counts counts,
    double seconds,
    Map<String, Double> latencyMillis,
    @Nullable Server server,
    String note) {
  /**
   * What the server took.
   *
   * @param restartSeconds from starting it after SIGKILL until it is ready; measured once, after
   *     the last run
   */
  record Server(
      @Nullable Long peakResidentBytes, long diskBytes, long transactions, double restartSeconds) {}

  static Result of(Driver.Phase phase, List<BigDecimal> percentiles) {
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
    return new Result(phase.counts(), phase.seconds(), latency, null, "");
  }

  Result with(Server used) {
    return new Result(counts, seconds, latencyMillis, used, note);
  }

  double successesPerSecond() {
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
