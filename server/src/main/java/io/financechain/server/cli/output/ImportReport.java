package io.financechain.server.cli.output;

import io.financechain.server.cli.importer.CheckedFile;
import io.financechain.server.cli.importer.Tally;
import io.financechain.server.json.Json;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** What an import prints on standard output. */
public record ImportReport(CheckedFile file, Tally tally, boolean json) {
  /** Returns the lines for a dry run, which could not find out some things. */
  public List<String> ofDryRun(List<String> limits) {
    if (json) {
      return List.of(
          "{\"rows\":%s,\"dry_run\":true,\"sum\":\"%s\",\"already_applied\":%s,\"refused\":%s,%s,\"not_checked\":%s}"
              .formatted(
                  file.rows(),
                  file.sum().toPlainString(),
                  tally.alreadyApplied(),
                  tally.refused(),
                  totalsAsJson(),
                  Json.quote(limits)));
    }
    return List.of(
        "%s well formed, and the amounts add up to %s. Nothing was posted."
            .formatted(count(file.rows(), "row is", "rows are"), sums(tally.sums())),
        tally.opened().isPresent()
            ? "A real run would apply %s, find %s posted before, have %s refused, and open %s."
                .formatted(tally.applied(), tally.alreadyApplied(), tally.refused(), accounts())
            : "Rows that are sure to be refused: %s. How many accounts it would open is not known."
                .formatted(tally.refused()));
  }

  public List<String> ofRun(@Nullable Path rejects) {
    if (json) {
      return List.of(
          "{\"rows\":%s,\"applied\":%s,\"already_applied\":%s,\"refused\":%s,\"refused_file\":%s,%s}"
              .formatted(
                  file.rows(),
                  tally.applied(),
                  tally.alreadyApplied(),
                  tally.refused(),
                  rejects == null ? "null" : Json.quote(rejects.toString()),
                  totalsAsJson()));
    }
    return List.of(
        "%s: %s applied, %s already applied, %s refused."
            .formatted(
                count(file.rows(), "row", "rows"),
                tally.applied(),
                tally.alreadyApplied(),
                tally.refused()),
        "The amounts add up to %s%s. It opened %s."
            .formatted(
                sums(tally.sums()),
                tally.applied() == file.rows()
                    ? ""
                    : ", of which this run posted " + sums(tally.appliedSums()),
                accounts()));
  }

  private String totalsAsJson() {
    return "\"sums\":%s,\"applied_sums\":%s,\"accounts_opened\":%s"
        .formatted(
            asJson(tally.sums()),
            asJson(tally.appliedSums()),
            tally.opened().isPresent() ? Long.toString(tally.opened().getAsLong()) : "null");
  }

  private String accounts() {
    return count(tally.opened().orElseThrow(), "account", "accounts");
  }

  private static String asJson(Map<String, BigDecimal> sums) {
    return sums.entrySet().stream()
        .map(sum -> Json.quote(sum.getKey()) + ":" + Json.quote(sum.getValue().toPlainString()))
        .collect(Collectors.joining(",", "{", "}"));
  }

  private static String sums(Map<String, BigDecimal> sums) {
    return sums.isEmpty()
        ? "nothing"
        : sums.entrySet().stream()
            .map(
                sum ->
                    sum.getValue().toPlainString()
                        + " "
                        + (sum.getKey().equals(Tally.UNKNOWN_ASSET)
                            ? "in their accounts' assets"
                            : sum.getKey()))
            .collect(Collectors.joining(" and "));
  }

  private static String count(long count, String one, String many) {
    return count + " " + (count == 1 ? one : many);
  }
}
