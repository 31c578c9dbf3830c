package io.financechain.load.reports;

import static com.google.common.base.Preconditions.checkState;

import com.google.common.base.Strings;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A report as rows of text. */
public final class Tables {
  private static final List<String> COMPARED =
      List.of(
          "successes/s",
          "p50 ms",
          "p99 ms",
          "max ms",
          "server us/op",
          Result.ALLOCATED,
          "tool us/op",
          "peak MB",
          "bytes/tx",
          "restart s");

  private Tables() {}

  /** Returns a heading, and a row of medians for each scenario. */
  public static List<List<String>> medians(Report report) {
    List<String> names = report.figureNames();
    List<List<String>> rows = new ArrayList<>(List.of(row("scenario", names.stream())));
    report
        .entries()
        .forEach(
            entry ->
                rows.add(
                    row(
                        entry.name(),
                        names.stream().map(entry.medians()::get).map(Tables::number))));
    return rows;
  }

  /** Returns a line for each run. No cell needs quoting. */
  static String csv(Report report) {
    List<String> names = report.figureNames();
    StringBuilder csv = new StringBuilder("scenario,").append(String.join(",", names)).append('\n');
    for (Report.Entry entry : report.entries()) {
      for (Result run : entry.runs()) {
        Stream<String> cells =
            names.stream()
                .map(run.figures()::get)
                .map(value -> value == null ? "" : String.format(Locale.ROOT, "%.3f", value));
        csv.append(String.join(",", row(entry.name(), cells))).append('\n');
      }
    }
    return csv.toString();
  }

  public static String comparison(Report before, Report after) {
    Map<String, Map<String, Double>> earlier = new HashMap<>();
    before.entries().forEach(entry -> earlier.put(entry.name(), entry.medians()));
    List<List<String>> rows =
        new ArrayList<>(List.of(List.of("scenario", "figure", "before", "after", "change")));
    for (Report.Entry entry : after.entries()) {
      for (String figure : COMPARED) {
        Double old = earlier.getOrDefault(entry.name(), Map.of()).get(figure);
        Double now = entry.medians().get(figure);
        if (earlier.containsKey(entry.name()) && (old != null || now != null)) {
          rows.add(
              List.of(
                  entry.name(),
                  figure,
                  number(old),
                  number(now),
                  old == null || now == null || old == 0
                      ? ""
                      : String.format(Locale.ROOT, "%+.1f%%", 100 * (now / old - 1))));
        }
      }
    }
    checkState(rows.size() > 1, "the two runs have no scenario in common");
    return aligned(rows);
  }

  public static String aligned(List<List<String>> rows) {
    StringBuilder text = new StringBuilder();
    for (List<String> row : rows) {
      for (int i = 0; i < row.size(); i++) {
        int column = i;
        int width = rows.stream().mapToInt(other -> other.get(column).length()).max().orElseThrow();
        text.append(
            i == 0
                ? Strings.padEnd(row.get(i), width, ' ')
                : Strings.padStart(row.get(i), width + 2, ' '));
      }
      text.append('\n');
    }
    return text.toString();
  }

  public static String number(@Nullable Double value) {
    if (value == null) {
      return "";
    }
    return String.format(
        Locale.ROOT, value == 0 || value >= 100 ? "%,.0f" : value >= 10 ? "%.1f" : "%.2f", value);
  }

  private static List<String> row(String first, Stream<String> rest) {
    return Stream.concat(Stream.of(first), rest).toList();
  }
}
