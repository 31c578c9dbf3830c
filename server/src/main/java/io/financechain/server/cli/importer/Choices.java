package io.financechain.server.cli.importer;

import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What the user has settled about a file.
 *
 * @param ignoredColumns headings whose cells mean nothing
 */
public record Choices(
    @Nullable DecimalMark mark, String runId, List<String> ignoredColumns, Set<Waiver> waivers) {
  /** A check that a flag turns off. None of them changes a row's key. */
  public enum Waiver {
    ODD_IDS,
    ODD_ROWS,
    TOTALS,
    CURRENCY,
    CHANGED_CELLS
  }

  boolean waives(Waiver check) {
    return waivers.contains(check);
  }
}
