package io.financechain.load.reports;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.financechain.load.drivers.Counts;
import io.financechain.load.drivers.Shape;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReportTest {
  private static final String RELEASED =
      """
      {"time": "", "machine": "", "entries": [{"name": "batch", "description": "",
        "shape": {"accounts": 10000, "callers": 2, "batchSize": 8189, "keys": "ORDERED",
          "length": {"warmupSeconds": 20.0, "seconds": 900.0, "operations": 100},
          "pace": {"rate": 0.0, "thinkSeconds": 0.0, "rampSeconds": 0.0}},
        "runs": [{"counts": {"successes": 100, "refusals": 0, "shed": 0, "errors": 0},
          "seconds": 2.0, "latencyMillis": {"p50": 1.0}, "note": "",
          "server": {"peakResidentBytes": 1, "diskBytes": 1, "transactions": 1, "restartSeconds": 1.0}}]}]}
      """;

  private final Report report =
      new Report(
          "",
          "",
          List.of(
              new Report.Entry(
                  "batch",
                  "",
                  Shape.DEFAULT,
                  List.of(
                      Result.of(new Counts(100, 0, 0, 0), 1, Map.of())
                          .with(new Result.Cost(1000L, 160_000L, 100))))));

  @Test
  void aReleasedFileIsComparedThoughItHasNoCosts(@TempDir Path folder) throws IOException {
    Report released = Report.read(Files.writeString(folder.resolve("report.json"), RELEASED));
    assertThat(Tables.comparison(released, report))
        .contains("+100.0%")
        .containsPattern("alloc B/op +1,600");
    assertThatThrownBy(() -> released.checkAllocation(1)).hasMessageContaining("measured only");
  }

  @Test
  void allocationAboveTheBoundFails() {
    report.checkAllocation(1600);
    assertThatThrownBy(() -> report.checkAllocation(1500))
        .hasMessageContaining("batch allocated 1,600 bytes");
  }
}
