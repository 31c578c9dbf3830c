package io.financechain.load.reports;

import static com.google.common.base.Preconditions.checkState;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.financechain.load.drivers.Shape;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.commons.math3.stat.descriptive.rank.Median;

/** All that one command measured, as it is saved. */
public record Report(String time, String machine, List<Entry> entries) {
  private static final ObjectMapper JSON = new ObjectMapper();

  /** A scenario's runs. */
  public record Entry(String name, String description, Shape shape, List<Result> runs) {
    /** Returns the median of each figure over the runs. */
    public Map<String, Double> medians() {
      Map<String, Double> medians = new LinkedHashMap<>();
      for (String figure : runs.get(0).figures().keySet()) {
        medians.put(
            figure,
            new Median()
                .evaluate(
                    runs.stream()
                        .mapToDouble(run -> requireNonNull(run.figures().get(figure)))
                        .toArray()));
      }
      return medians;
    }
  }

  public static Report start() {
    String machine =
        "%s cores, %s %s, Java %s"
            .formatted(
                Runtime.getRuntime().availableProcessors(),
                System.getProperty("os.name"),
                System.getProperty("os.arch"),
                Runtime.version());
    return new Report(Instant.now().toString(), machine, new ArrayList<>());
  }

  public static Report read(Path file) throws IOException {
    return JSON.readValue(file.toFile(), Report.class);
  }

  public void write(Path folder) throws IOException {
    Files.createDirectories(folder);
    JSON.writerWithDefaultPrettyPrinter().writeValue(folder.resolve("report.json").toFile(), this);
    Files.writeString(folder.resolve("report.csv"), Tables.csv(this));
    Files.writeString(folder.resolve("report.html"), Html.page(this));
    Files.writeString(folder.resolve("throughput.svg"), Html.chart(this, "successes/s"));
  }

  /** Throws if a server allocated more for an operation, or if none was measured. */
  public void checkAllocation(long maxBytes) {
    boolean measured = false;
    for (Entry entry : entries) {
      Double bytes = entry.medians().get(Result.ALLOCATED);
      measured |= bytes != null;
      checkState(
          bytes == null || bytes <= maxBytes,
          "%s allocated %s bytes for each operation, and the most allowed is %s",
          entry.name(),
          Tables.number(bytes),
          Tables.number((double) maxBytes));
    }
    checkState(measured, "allocation is measured only in servers that this tool starts");
  }

  /** Returns the names of the figures that any run has. */
  List<String> figureNames() {
    return entries.stream()
        .map(entry -> entry.medians().keySet())
        .sorted(Comparator.comparingInt(names -> -names.size()))
        .flatMap(Set::stream)
        .distinct()
        .toList();
  }
}
