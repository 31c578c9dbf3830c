package io.financechain.server.cli.output;

import io.financechain.client.Block;
import io.financechain.client.Transaction;
import io.financechain.server.json.Json;
import java.io.PrintWriter;
import java.math.BigDecimal;
import java.time.ZoneId;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/** Prints a statement as its lines arrive. */
public abstract class StatementLines {
  public static final String NO_LINES = "It has no transaction in that period.";

  final PrintWriter out;
  final Title title;
  final Set<String> counterparties = new TreeSet<>();

  /**
   * Whose statement it is, and how it tells the time.
   *
   * @param isByDate whether it goes by effective dates. It then has those, and no held amounts
   */
  public record Title(String account, String asset, boolean isByDate, ZoneId zone) {}

  /** A transaction as one account sees it, with the balance and the held amount after it. */
  public record Line(
      Transaction transaction,
      List<String> counterparties,
      BigDecimal change,
      BigDecimal balance,
      String held) {
    /** Takes a block that is not genesis. */
    public static Line of(Block block) {
      return new Line(
          block.transaction().orElseThrow(),
          block.counterparties(),
          block.change(),
          block.balance(),
          block.proto().getHeld());
    }
  }

  /** What the account held when the period began and when it ended. */
  public record Balances(BigDecimal opening, BigDecimal closing) {
    public String sentence() {
      return "Opening balance "
          + opening.toPlainString()
          + ", closing balance "
          + closing.toPlainString();
    }
  }

  private StatementLines(PrintWriter out, Title title) {
    this.out = out;
    this.title = title;
  }

  public static StatementLines of(Format format, PrintWriter out, Title title) {
    return switch (format) {
      case TABLE -> new AsTable(out, title);
      case CSV -> new AsCsv(out, title);
      case JSON -> new AsJson(out, title);
    };
  }

  public abstract void add(Line line);

  public abstract void end(Balances balances);

  private static final class AsTable extends StatementLines {
    private final Table table;
    private boolean hasLines;

    AsTable(PrintWriter out, Title title) {
      super(out, title);
      this.table =
          new Table(
              " SEQUENCE",
              title.isByDate() ? "EFFECTIVE" : "TIME",
              "TYPE",
              "COUNTERPARTIES",
              " AMOUNT",
              " BALANCE",
              title.isByDate() ? "TIME" : " HELD",
              "METADATA");
      out.println(
          Terminal.safe("Statement of " + title.account() + ", in " + title.asset())
              + (title.isByDate() ? ", by effective date" : ""));
    }

    @Override
    public void add(Line line) {
      Transaction transaction = line.transaction();
      String time = Terminal.time(transaction.time(), title.zone());
      hasLines = true;
      counterparties.addAll(line.counterparties());
      table.add(
          Long.toString(transaction.sequence()),
          title.isByDate() ? Terminal.time(transaction.effectiveAt(), title.zone()) : time,
          Terminal.type(transaction.proto()),
          String.join(", ", line.counterparties()),
          line.change().toPlainString(),
          line.balance().toPlainString(),
          title.isByDate() ? time : line.held(),
          Terminal.pairs(transaction.metadata()));
      table.printIfLong(out);
    }

    @Override
    public void end(Balances balances) {
      if (!hasLines) {
        out.println(NO_LINES);
        out.println(balances.sentence());
        return;
      }
      table.print(out);
      out.println(balances.sentence());
      out.println(
          Terminal.safe(
              "Counterparties: "
                  + (counterparties.isEmpty() ? "none" : String.join(", ", counterparties))));
    }
  }

  private static final class AsCsv extends StatementLines {
    private static final List<String> HEADINGS =
        List.of(
            "sequence",
            "time",
            "type",
            "counterparties",
            "amount",
            "balance",
            "held",
            "asset",
            "idempotency_key",
            "actor",
            "metadata",
            "effective_at");

    /** Programs read the usual statement, which has no last column. */
    private final int columns;

    private final Csv csv;

    AsCsv(PrintWriter out, Title title) {
      super(out, title);
      this.columns = HEADINGS.size() - (title.isByDate() ? 0 : 1);
      this.csv = new Csv(out, HEADINGS.subList(0, columns));
    }

    @Override
    public void add(Line line) {
      Transaction transaction = line.transaction();
      Object[] cells = {
        transaction.sequence(),
        Terminal.exactTime(transaction.time(), title.zone()),
        Terminal.type(transaction.proto()),
        Csv.text(String.join(", ", line.counterparties())),
        line.change().toPlainString(),
        line.balance().toPlainString(),
        line.held(),
        Csv.text(title.asset()),
        Csv.text(transaction.proto().getIdempotencyKey()),
        Csv.text(transaction.proto().getActor()),
        Csv.text(Terminal.pairs(transaction.metadata())),
        Terminal.exactTime(transaction.effectiveAt(), title.zone())
      };
      csv.row(Arrays.copyOf(cells, columns));
    }

    @Override
    public void end(Balances balances) {
      StandardOutput.check(out);
    }
  }

  private static final class AsJson extends StatementLines {
    private final JsonList lines;

    AsJson(PrintWriter out, Title title) {
      super(out, title);
      String head =
          "\"account_id\":%s,\"asset\":%s,"
              .formatted(Json.quote(title.account()), Json.quote(title.asset()));
      this.lines = new JsonList(out, head, "lines");
    }

    @Override
    public void add(Line line) {
      Transaction transaction = line.transaction();
      counterparties.addAll(line.counterparties());
      lines.add(
          "{\"sequence\":\"%s\",\"time\":\"%s\",%s\"type\":\"%s\",\"counterparties\":%s,\"amount\":\"%s\",\"balance\":\"%s\",\"held\":\"%s\",\"transaction\":%s}"
              .formatted(
                  transaction.sequence(),
                  transaction.time(),
                  title.isByDate() ? "\"effective_at\":\"" + transaction.effectiveAt() + "\"," : "",
                  transaction.type(),
                  Json.quote(line.counterparties()),
                  line.change().toPlainString(),
                  line.balance().toPlainString(),
                  line.held(),
                  Json.print(transaction.proto())));
    }

    @Override
    public void end(Balances balances) {
      lines.end(
          ",\"counterparties\":%s,\"opening_balance\":\"%s\",\"closing_balance\":\"%s\""
              .formatted(
                  Json.quote(counterparties),
                  balances.opening().toPlainString(),
                  balances.closing().toPlainString()));
    }
  }
}
