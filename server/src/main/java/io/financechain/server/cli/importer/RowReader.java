package io.financechain.server.cli.importer;

import com.google.common.base.Ascii;
import com.google.common.base.CharMatcher;
import io.financechain.server.cli.importer.Choices.Waiver;
import io.financechain.server.cli.importer.Heading.Rank;
import io.financechain.server.cli.importer.Row.Cell;
import io.financechain.server.cli.importer.Row.Form;
import io.financechain.v1.Transaction;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Makes a row of cells under their headings, whichever format they came in. */
final class RowReader {
  private static final Pattern SIGNED_AMOUNT =
      Pattern.compile(
          "\\+?(?<before>[^0-9+-]*?)(?<number>[.,]?[0-9](?:.*[0-9])?)(?<after>[^0-9]*)");
  private static final Pattern TOTALS =
      Pattern.compile(
          "(?iu)(.* )?((sub|grand|sous)?[ -]?(totals?|totale|totaal|totaux)|sum|(zwischen|gesamt)?summe"
              + "|gesamt(ergebnis)?|somme|suma|summa|razem|итого|合計|合计|小計)([ :(].*)?");

  private final List<Cell> given;
  private final Map<Column, Cell> taken = new EnumMap<>(Column.class);
  private final Map<Column, String> cells = new EnumMap<>(Column.class);
  private final List<String> signs = new ArrayList<>(0);

  RowReader(List<Cell> given) {
    this.given = given;
    take(Column.TYPE, null);
    Transaction.Type type = Payment.type(get(Column.TYPE));
    for (Column column : Column.values()) {
      take(column, type);
    }
  }

  /** Returns whether the row adds up others, and is no payment. */
  boolean isTotals() {
    String type = get(Column.TYPE);
    if (Payment.type(type) != null) {
      return false;
    }
    String accounts = Row.trim(get(Column.ORIGIN) + " " + get(Column.DESTINATION));
    if (!type.isEmpty() || !accounts.isEmpty()) {
      return isTotals(type.isEmpty() ? accounts : type);
    }
    return CharMatcher.inRange('0', '9').matchesAnyOf(get(Column.AMOUNT))
        || given.stream()
            .anyMatch(
                cell ->
                    isTotals(cell.text())
                        || (!cell.text().isEmpty() && isTotals(cell.heading().text())));
  }

  /** Returns a row of totals as a bad one, or null if those are skipped. */
  static @Nullable Row totals(long line, Choices choices) {
    return choices.waives(Waiver.TOTALS)
        ? null
        : Row.bad(
            line,
            "this is a row of totals, not a payment; remove it, or give --skip-totals to pass over"
                + " such rows");
  }

  Row row(long line, Choices choices) {
    Cell amount = taken.get(Column.AMOUNT);
    Cell asset = taken.get(Column.ASSET);
    if (amount != null) {
      splitOffSigns(amount);
    }
    if (choices.waives(Waiver.CURRENCY)) {
      signs.clear();
    }
    for (String sign : signs) {
      if (Currencies.meanings(sign).size() == 1) {
        cells.putIfAbsent(Column.ASSET, Currencies.meanings(sign).get(0));
      }
    }
    List<Cell> others = new ArrayList<>(given);
    taken.values().forEach(others::remove);
    others.removeIf(cell -> cell.heading().rank() == Rank.OWN);
    return new Row(
        line,
        cells,
        others,
        amount != null && amount.form() == Form.NUMBER,
        asset != null && asset.heading().rank() == Rank.OWN,
        signs,
        "",
        "");
  }

  /** Returns whether a row of a type names an account in a column. */
  static boolean needs(Transaction.@Nullable Type type, Column column) {
    return !(type == Transaction.Type.DEPOSIT && column == Column.ORIGIN)
        && !(type == Transaction.Type.WITHDRAW && column == Column.DESTINATION);
  }

  /** Returns whether a heading could give a column, in a row of a type. */
  static boolean gives(Heading heading, Column column, Transaction.@Nullable Type type) {
    if (heading.isEitherAccount()) {
      return type == Transaction.Type.WITHDRAW
          ? column == Column.ORIGIN
          : type != Transaction.Type.TRANSFER && column == Column.DESTINATION;
    }
    // The payer of a deposit and the payee of a withdrawal are outside the ledger.
    return heading.column() == column && (heading.rank() == Rank.OWN || needs(type, column));
  }

  /**
   * Takes the cell under the surest heading. An empty one is not made up for by a less sure column,
   * unless it is the asset, which may be left empty.
   */
  private void take(Column column, Transaction.@Nullable Type type) {
    Cell best = null;
    for (Cell cell : given) {
      if (gives(cell.heading(), column, type)
          && (cell.form() != Form.OTHER || column == Column.METADATA)
          && (column != Column.ASSET || !cell.text().isEmpty())) {
        int surer = best == null ? 1 : cell.heading().rank().compareTo(best.heading().rank());
        if (best == null || surer > 0 || (surer == 0 && best.text().isEmpty())) {
          best = cell;
        }
      }
    }
    if (best != null && column == Column.ASSET && best.heading().rank() != Rank.OWN) {
      takeAsset(best);
    } else if (best != null && !best.text().isEmpty()) {
      taken.put(column, best);
      cells.put(column, best.text());
    }
  }

  /** What is no code stays among the other cells, where it raises a doubt. */
  private void takeAsset(Cell cell) {
    String code = Ascii.toUpperCase(cell.text());
    if (code.matches("[A-Z][A-Z0-9_.-]{0,31}")) {
      taken.put(Column.ASSET, cell);
      cells.put(Column.ASSET, code);
    }
  }

  private void splitOffSigns(Cell amount) {
    if (!amount.heading().currency().isEmpty()) {
      signs.add(amount.heading().currency());
    }
    String text = amount.text();
    if (text.length() > 256
        || (Character.isDigit(text.charAt(0))
            && Character.isDigit(text.charAt(text.length() - 1)))) {
      return;
    }
    Matcher parts = SIGNED_AMOUNT.matcher(text);
    if (!parts.matches()) {
      return;
    }
    List<String> found = new ArrayList<>();
    for (String side : List.of("before", "after")) {
      String sign = Ascii.toUpperCase(Row.trim(parts.group(side)));
      if (Currencies.isSign(sign)
          || (!sign.isEmpty() && sign.equalsIgnoreCase(get(Column.ASSET)))) {
        found.add(sign);
      } else if (!sign.isEmpty()) {
        return;
      }
    }
    // In Rs.500 the point belongs to the sign, and in $.50 to the number.
    if (!(parts.group("number").startsWith(".") && parts.group("before").matches(".*\\p{L}"))) {
      signs.addAll(found);
      cells.put(Column.AMOUNT, parts.group("number"));
    }
  }

  private String get(Column column) {
    return cells.getOrDefault(column, "");
  }

  private static boolean isTotals(String text) {
    return text.length() < 200 && TOTALS.matcher(text).matches();
  }
}
