package io.financechain.server.cli.output;

import com.google.protobuf.util.Timestamps;
import io.financechain.client.Transaction;
import io.financechain.server.json.Json;
import io.financechain.v1.HoldTerms;
import io.financechain.v1.LedgerSettings;
import io.financechain.v1.Leg;
import io.financechain.v1.TransactionOrBuilder;
import java.io.PrintWriter;
import java.time.ZoneId;
import java.util.List;
import java.util.StringJoiner;

/** Prints a list of transactions as they arrive. */
public abstract class TransactionLines {
  private TransactionLines() {}

  public static TransactionLines of(Format format, PrintWriter out, ZoneId zone) {
    return switch (format) {
      case TABLE -> new AsTable(out, zone);
      case CSV -> new AsCsv(out, zone);
      case JSON -> new AsJson(out);
    };
  }

  public abstract void add(Transaction transaction);

  public abstract void end();

  /** Says in a few words what a transaction moves, holds or sets up. */
  public static String what(TransactionOrBuilder transaction) {
    StringJoiner what = new StringJoiner("; ");
    for (Leg leg : transaction.getLegsCount() > 0 ? transaction.getLegsList() : held(transaction)) {
      what.add(
          leg.getAmount()
              + " "
              + leg.getAsset()
              + (leg.getOrigin().isEmpty() ? "" : " from " + leg.getOrigin())
              + (leg.getDestination().isEmpty() ? "" : " to " + leg.getDestination()));
    }
    LedgerSettings settings = transaction.getLedgerSettings();
    if (transaction.hasLedgerSettings()) {
      what.add(settings.getStrict() ? "strict" : "not strict");
    }
    if (settings.hasClosedBefore()) {
      what.add("closed before " + Timestamps.toString(settings.getClosedBefore()));
    }
    if (transaction.hasSeal()) {
      what.add(
          transaction.getSeal().getAccounts()
              + " accounts as of transaction "
              + transaction.getSeal().getAsOfSequence());
    }
    return what + transaction.getAccount().getAccountId() + transaction.getAsset().getCode();
  }

  /** Returns its hold in the shape of a leg, or nothing if it has none. */
  private static List<Leg> held(TransactionOrBuilder transaction) {
    HoldTerms hold =
        transaction.hasHoldAfter() ? transaction.getHoldAfter() : transaction.getHold();
    return !transaction.hasHold()
        ? List.of()
        : List.of(
            Leg.newBuilder()
                .setOrigin(hold.getOrigin())
                .setDestination(hold.getDestination())
                .setAmount(hold.getAmount())
                .setAsset(hold.getAsset())
                .build());
  }

  private static final class AsTable extends TransactionLines {
    private final PrintWriter out;
    private final ZoneId zone;
    private final Table table =
        new Table(" SEQUENCE", "TIME", "EFFECTIVE", "TYPE", "WHAT", "METADATA");
    private boolean hasLines;

    AsTable(PrintWriter out, ZoneId zone) {
      this.out = out;
      this.zone = zone;
    }

    @Override
    public void add(Transaction transaction) {
      hasLines = true;
      table.add(
          Long.toString(transaction.sequence()),
          Terminal.time(transaction.time(), zone),
          transaction.proto().hasEffectiveAt()
              ? Terminal.time(transaction.effectiveAt(), zone)
              : "",
          Terminal.type(transaction.proto()),
          what(transaction.proto()),
          Terminal.pairs(transaction.metadata()));
      table.printIfLong(out);
    }

    @Override
    public void end() {
      if (hasLines) {
        table.print(out);
      } else {
        out.println("No transaction matches.");
      }
    }
  }

  /** Only money that moved is under `amount`, so that column can be added up. */
  private static final class AsCsv extends TransactionLines {
    private final PrintWriter out;
    private final ZoneId zone;
    private final Csv csv;

    AsCsv(PrintWriter out, ZoneId zone) {
      this.out = out;
      this.zone = zone;
      this.csv =
          new Csv(
              out,
              List.of(
                  "sequence",
                  "time",
                  "effective_at",
                  "type",
                  "origin",
                  "destination",
                  "amount",
                  "hold_amount",
                  "asset",
                  "account_id",
                  "idempotency_key",
                  "actor",
                  "metadata"));
    }

    @Override
    public void add(Transaction transaction) {
      List<Leg> moved = transaction.proto().getLegsList();
      moved.forEach(leg -> row(transaction, leg, leg.getAmount(), ""));
      if (moved.isEmpty()) {
        Leg hold = held(transaction.proto()).stream().findAny().orElse(Leg.getDefaultInstance());
        row(transaction, hold, "", hold.getAmount());
      }
    }

    private void row(Transaction transaction, Leg leg, String amount, String holdAmount) {
      TransactionOrBuilder proto = transaction.proto();
      csv.row(
          transaction.sequence(),
          Terminal.exactTime(transaction.time(), zone),
          Terminal.exactTime(transaction.effectiveAt(), zone),
          Terminal.type(proto),
          Csv.text(leg.getOrigin()),
          Csv.text(leg.getDestination()),
          amount,
          holdAmount,
          Csv.text(leg.getAsset() + proto.getAccount().getAsset() + proto.getAsset().getCode()),
          Csv.text(proto.getAccount().getAccountId()),
          Csv.text(proto.getIdempotencyKey()),
          Csv.text(proto.getActor()),
          Csv.text(Terminal.pairs(transaction.metadata())));
    }

    @Override
    public void end() {
      StandardOutput.check(out);
    }
  }

  private static final class AsJson extends TransactionLines {
    private final JsonList list;

    AsJson(PrintWriter out) {
      this.list = new JsonList(out, "", "transactions");
    }

    @Override
    public void add(Transaction transaction) {
      list.add(Json.print(transaction.proto()));
    }

    @Override
    public void end() {
      list.end("");
    }
  }
}
