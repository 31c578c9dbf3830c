package io.financechain.load.scenarios;

import static com.google.common.base.Preconditions.checkState;

import com.google.common.math.Quantiles;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Times that are too few for a histogram. */
final class Samples {
  private Samples() {}

  /** Returns them as the latencies of a result. */
  static Map<String, Double> summary(List<Double> millis) {
    checkState(!millis.isEmpty(), "the run was too short for one sample; give it more --seconds");
    Map<String, Double> summary = new LinkedHashMap<>();
    summary.put("p50", Quantiles.median().compute(millis));
    summary.put("p99", Quantiles.percentiles().index(99).compute(millis));
    summary.put("max", Collections.max(millis));
    return summary;
  }
}
