package io.financechain.server.cli.output;

import com.google.common.collect.Streams;
import io.financechain.client.TrialBalanceRow;
import io.financechain.server.json.Json;
import java.io.PrintWriter;
import java.math.BigDecimal;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Prints a trial balance as its rows arrive. */
public interface TrialBalanceLines {
  void add(TrialBalanceRow row);

  void end();

  static TrialBalanceLines of(Format format, PrintWriter out, long sequence) {
    return switch (format) {
      case TABLE -> new AsTable(out, sequence);
      case CSV ->
          new AsCsv(
              out,
              new Csv(
                  out,
                  List.of(
                      "group", "external", "asset", "opening", "debits", "credits", "closing")));
      case JSON -> new AsJson(new JsonList(out, "\"sequence\":\"" + sequence + "\",", "rows"));
    };
  }

  /** Ends with the sums of each asset. */
  final class AsTable implements TrialBalanceLines {
    private final PrintWriter out;
    private final Table table =
        new Table("GROUP", "ASSET", " OPENING", " DEBITS", " CREDITS", " CLOSING");
    private final Map<String, List<BigDecimal>> totals = new TreeMap<>();

    private AsTable(PrintWriter out, long sequence) {
      this.out = out;
      out.println("Trial balance as of transaction " + sequence);
    }

    @Override
    public void add(TrialBalanceRow row) {
      List<BigDecimal> sums = List.of(row.opening(), row.debits(), row.credits(), row.closing());
      // No id starts with a space, so none can pass for this row or for a total.
      add(row.isExternal() ? " (outside)" : row.group(), row.asset(), sums);
      totals.merge(
          row.asset(),
          sums,
          (one, other) -> Streams.zip(one.stream(), other.stream(), BigDecimal::add).toList());
      table.printIfLong(out);
    }

    @Override
    public void end() {
      if (totals.isEmpty()) {
        out.println("Nothing is booked in or before that period.");
        return;
      }
      totals.forEach((asset, sums) -> add(" Total", asset, sums));
      table.print(out);
    }

    private void add(String group, String asset, List<BigDecimal> sums) {
      table.add(
          Stream.concat(Stream.of(group, asset), sums.stream().map(BigDecimal::toPlainString))
              .toArray(String[]::new));
    }
  }

  /** Has no totals, which a spreadsheet would add in. */
  final class AsCsv implements TrialBalanceLines {
    private final PrintWriter out;
    private final Csv csv;

    private AsCsv(PrintWriter out, Csv csv) {
      this.out = out;
      this.csv = csv;
    }

    @Override
    public void add(TrialBalanceRow row) {
      csv.row(
          Csv.text(row.group()),
          row.isExternal(),
          Csv.text(row.asset()),
          row.proto().getOpening(),
          row.proto().getDebits(),
          row.proto().getCredits(),
          row.proto().getClosing());
    }

    @Override
    public void end() {
      StandardOutput.check(out);
    }
  }

  /** Has the rows as the API gives them. */
  final class AsJson implements TrialBalanceLines {
    private final JsonList rows;

    private AsJson(JsonList rows) {
      this.rows = rows;
    }

    @Override
    public void add(TrialBalanceRow row) {
      rows.add(Json.print(row.proto()));
    }

    @Override
    public void end() {
      rows.end("");
    }
  }
}
