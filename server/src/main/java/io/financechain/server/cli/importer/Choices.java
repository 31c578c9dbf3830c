package io.financechain.server.cli.importer;

import java.time.ZoneId;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What the user has settled about a file.
 *
 * @param ignoredColumns headings whose cells mean nothing
 * @param dating null if the rows are booked under the time of their posting
 */
public record Choices(
    @Nullable DecimalMark mark,
    String runId,
    List<String> ignoredColumns,
    Set<Waiver> waivers,
    @Nullable Dating dating) {
  /**
   * Where the rows' dates are.
   *
   * @param format null if the file itself is to settle that
   * @param zone that of the dates which name none
   */
  public record Dating(String column, @Nullable DateFormat format, ZoneId zone) {
    boolean names(Row.Cell cell) {
      return !column.isEmpty() && Heading.isSame(column, cell.heading().text());
    }
  }

  boolean isDate(Row.Cell cell) {
    return dating != null && dating.names(cell);
  }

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
