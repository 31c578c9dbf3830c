package io.financechain.server.cli.output;

import com.google.common.base.Ascii;
import com.google.protobuf.Timestamp;
import io.financechain.client.Block;
import io.financechain.server.json.Json;
import io.financechain.v1.Transaction;
import java.io.PrintWriter;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import org.apache.commons.csv.CSVFormat;

/** Prints a statement as its blocks arrive. */
public abstract class StatementLines {
  public static final String NO_LINES = "It has no transaction in that period.";

  private static final DateTimeFormatter TIME =
      DateTimeFormatter.ofPattern("uuuu-MM-dd HH:mm:ss'Z'", Locale.ROOT).withZone(ZoneOffset.UTC);

  final PrintWriter out;
  final Set<String> counterparties = new TreeSet<>();

  public enum Format {
    TABLE,
    CSV,
    JSON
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

  private StatementLines(PrintWriter out) {
    this.out = out;
  }

  public static StatementLines of(Format format, PrintWriter out, String account, String asset) {
    return switch (format) {
      case TABLE -> new AsTable(out, account, asset);
      case CSV -> new AsCsv(out);
      case JSON -> new AsJson(out, account, asset);
    };
  }

  public static String time(Timestamp time) {
    return TIME.format(Instant.ofEpochSecond(time.getSeconds()));
  }

  /** Takes a block that is not genesis. */
  public abstract void add(Block block);

  public abstract void end(Balances balances);

  private static String type(Transaction transaction) {
    return Ascii.toLowerCase(transaction.getType().name());
  }

  private static final class AsTable extends StatementLines {
    private static final int ALIGNED_ROWS = 1000;

    private final Table table =
        new Table(
            " SEQUENCE",
            "TIME",
            "TYPE",
            "COUNTERPARTIES",
            " AMOUNT",
            " BALANCE",
            " HELD",
            "METADATA");
    private boolean hasLines;

    AsTable(PrintWriter out, String account, String asset) {
      super(out);
      out.println(Terminal.safe("Statement of " + account + ", in " + asset));
    }

    @Override
    public void add(Block block) {
      Transaction transaction = block.proto().getTransaction();
      hasLines = true;
      counterparties.addAll(block.counterparties());
      table.add(
          Long.toString(transaction.getSequence()),
          time(transaction.getTime()),
          type(transaction),
          String.join(", ", block.counterparties()),
          block.change().toPlainString(),
          block.proto().getBalance(),
          block.proto().getHeld(),
          Terminal.pairs(transaction.getMetadataMap()));
      if (table.unprinted() >= ALIGNED_ROWS) {
        table.print(out);
      }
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
    /**
     * Where a spreadsheet would begin a formula: in some languages it also splits at a semicolon.
     */
    private static final Pattern FORMULA =
        Pattern.compile("(^|;)(?=[\\p{Z}\"]*[=+\\-@\uff1d\uff0b\uff0d\uff20])");

    /** What it would turn into a number or a date, unless that is the same plain integer. */
    private static final Pattern CONVERTED =
        Pattern.compile("(?![1-9][0-9]{0,10}$|0$)[ $(.]*[0-9][0-9 .,:/%()eE+-]*");

    AsCsv(PrintWriter out) {
      super(out);
      // Without this mark, Excel reads UTF-8 as a code page.
      out.print('\ufeff');
      row(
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
          "metadata");
    }

    @Override
    public void add(Block block) {
      Transaction transaction = block.proto().getTransaction();
      row(
          transaction.getSequence(),
          block.time(),
          type(transaction),
          text(String.join(", ", block.counterparties())),
          block.change().toPlainString(),
          block.proto().getBalance(),
          block.proto().getHeld(),
          text(block.proto().getAsset()),
          text(transaction.getIdempotencyKey()),
          text(transaction.getActor()),
          text(Terminal.pairs(transaction.getMetadataMap())));
    }

    @Override
    public void end(Balances balances) {
      StandardOutput.check(out);
    }

    private void row(Object... cells) {
      out.print(CSVFormat.RFC4180.format(cells) + "\r\n");
    }

    private static String text(String users) {
      String safe = Terminal.safe(users);
      return CONVERTED.matcher(safe).matches()
          ? "'" + safe
          : FORMULA.matcher(safe).replaceAll("$1'");
    }
  }

  private static final class AsJson extends StatementLines {
    private String separator = "\n";

    AsJson(PrintWriter out, String account, String asset) {
      super(out);
      out.print(
          Terminal.safe(
              "{\"account_id\":"
                  + Json.quote(account)
                  + ",\"asset\":"
                  + Json.quote(asset)
                  + ",\"lines\":["));
    }

    @Override
    public void add(Block block) {
      Transaction transaction = block.proto().getTransaction();
      counterparties.addAll(block.counterparties());
      String line =
          "{\"sequence\":\"%s\",\"time\":\"%s\",\"type\":\"%s\",\"counterparties\":%s,\"amount\":\"%s\",\"balance\":\"%s\",\"held\":\"%s\",\"transaction\":%s}"
              .formatted(
                  transaction.getSequence(),
                  block.time(),
                  transaction.getType(),
                  Json.quote(block.counterparties()),
                  block.change().toPlainString(),
                  block.proto().getBalance(),
                  block.proto().getHeld(),
                  Json.print(transaction));
      out.print(separator + Terminal.safe(line));
      separator = ",\n";
    }

    @Override
    public void end(Balances balances) {
      String end =
          "],\"counterparties\":%s,\"opening_balance\":\"%s\",\"closing_balance\":\"%s\"}"
              .formatted(
                  Json.quote(counterparties),
                  balances.opening().toPlainString(),
                  balances.closing().toPlainString());
      out.println("\n" + Terminal.safe(end));
      StandardOutput.check(out);
    }
  }
}
