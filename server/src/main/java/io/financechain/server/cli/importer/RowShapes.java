package io.financechain.server.cli.importer;

import io.financechain.server.refusal.Refusal;
import java.util.List;
import java.util.regex.Pattern;

/**
 * Finds the rows of a CSV file whose cells may have slipped from their columns, by holding each
 * against the rest. So it sees them all before it judges any.
 */
final class RowShapes {
  private static final String BEFORE = "[^0-9]{0,5}";
  private static final String AFTER = "(\\h?([A-Z]{3}|\\p{Sc}|kr\\.?|zł|Kč))?";
  private static final Pattern NUMBER = Pattern.compile("[0-9]+(\\.[0-9]+)?");
  private static final Pattern THOUSANDS = Pattern.compile(BEFORE + "[1-9][0-9]{0,2}");
  private static final Pattern UNITS = Pattern.compile("[0-9]{3}(\\.[0-9]+)?" + AFTER);
  private static final Pattern WHOLE = Pattern.compile(BEFORE + "[0-9]+(\\P{Alnum}[0-9]{3})*");
  private static final Pattern CENTS = Pattern.compile("[0-9]{1,2}" + AFTER);
  private static final Pattern OF_NUMBERS =
      Pattern.compile(
          ".*(id|no|nr|num|number|code|count|qty|quantity|key)"
              + "|line|row|index|seq|sequence|day|week|month|period|hours|batch|priority|fees?");

  private final List<Heading> headings;
  private final int amount;
  private final boolean commas;
  private final boolean endsInMidLine;
  private long rows;
  private long fullRows;
  private long lastLine;
  private int fewestCells = Integer.MAX_VALUE;

  /** Rows with a number in the cell after the amount, and those where it cannot be part of that. */
  private long numbersAfter;

  private long ownNumbersAfter;
  private long amountsWithCents;

  RowShapes(List<Heading> headings, int amount, boolean commas, boolean endsInMidLine) {
    this.headings = headings;
    this.amount = amount;
    this.commas = commas;
    this.endsInMidLine = endsInMidLine;
  }

  void see(long line, List<String> cells) {
    rows++;
    fullRows += cells.size() >= headings.size() ? 1 : 0;
    lastLine = line;
    fewestCells = Math.min(fewestCells, cells.size());
    if (matches(NUMBER, cells, amount + 1)) {
      numbersAfter++;
      ownNumbersAfter += maySplitThousands(cells) ? 0 : 1;
    }
    if (amount + 1 < headings.size()
        && matches(NUMBER, cells, amount)
        && !matches(WHOLE, cells, amount)) {
      amountsWithCents++;
    }
  }

  /** Returns why a row cannot be read, or empty. */
  String fault(List<String> cells) {
    boolean maySplit =
        commas && amount + 1 < cells.size() && cells.get(amount + 1).matches("[0-9][0-9.]*");
    if (maySplit
        && fewestCells < cells.size()
        && cells.size() <= headings.size()
        && cells.get(amount).matches("[0-9]+")) {
      return "it has more cells than other rows, so a comma may have split its amount; put that in"
          + " quotes, or give every row all its cells";
    }
    for (int i = 0; i < cells.size(); i++) {
      if (i >= headings.size()
          ? !cells.get(i).isEmpty() || maySplit
          : i == amount + 1 && maySplit && headings.get(i).text().isEmpty()) {
        return "it has more cells than the header"
            + (maySplit ? "; an amount with a comma needs quotes" : "");
      }
    }
    return "";
  }

  /** Returns why a row that can be read may not be what was meant, or empty. */
  String misfit(long line, List<String> cells) {
    if (commas && amount + 1 < headings.size() && isSplit(cells)) {
      return "a comma may have split the amount %s, so that %s would be paid and the rest go into the column %s"
          .formatted(
              Refusal.quote(cells.get(amount) + "," + cells.get(amount + 1)),
              cells.get(amount),
              Refusal.quote(headings.get(amount + 1).text()));
    }
    if (cells.size() >= headings.size() || fullRows == 0) {
      return "";
    }
    if (line == lastLine && endsInMidLine && fullRows == rows - 1 && endsInWhatIsPosted(cells)) {
      return "the file ends in this row, which has fewer cells than all others, so it may be cut off";
    }
    return numbersAfter >= fullRows && amount > 0 && matches(NUMBER, cells, amount - 1)
        ? "it has fewer cells than the header, so %s may be its amount, and not %s"
            .formatted(cells.get(amount - 1), Refusal.quote(cells.get(cells.size() - 1)))
        : "";
  }

  private boolean isSplit(List<String> cells) {
    Heading next = headings.get(amount + 1);
    boolean isAccount = next.column() == Column.ORIGIN || next.column() == Column.DESTINATION;
    // The account that a split would have pushed on must be somewhere.
    if (isAccount && !hasCellsPastTheAccounts(cells)) {
      return false;
    }
    boolean allNumbers = numbersAfter == rows;
    if (maySplitThousands(cells)) {
      return !allNumbers || ownNumbersAfter < 2;
    }
    if (!matches(WHOLE, cells, amount) || !matches(CENTS, cells, amount + 1)) {
      return false;
    }
    // In India a group of two comes before the last three.
    return (!allNumbers && matches(UNITS, cells, amount + 2))
        || !(amountsWithCents >= 2
            || (allNumbers && (isAccount || OF_NUMBERS.matcher(next.word()).matches())));
  }

  private boolean hasCellsPastTheAccounts(List<String> cells) {
    for (int i = amount + 2; i < Math.min(cells.size(), headings.size()); i++) {
      Column column = headings.get(i).column();
      if (!cells.get(i).isEmpty() && column != Column.ORIGIN && column != Column.DESTINATION) {
        return column != Column.TYPE && column != Column.ASSET;
      }
    }
    return false;
  }

  private boolean endsInWhatIsPosted(List<String> cells) {
    return headings.get(cells.size() - 1).column() != null
        && !cells.get(cells.size() - 1).isEmpty();
  }

  private boolean maySplitThousands(List<String> cells) {
    return matches(UNITS, cells, amount + 1) && matches(THOUSANDS, cells, amount);
  }

  private static boolean matches(Pattern form, List<String> cells, int index) {
    return index < cells.size()
        && cells.get(index).length() < 256
        && form.matcher(cells.get(index)).matches();
  }
}
