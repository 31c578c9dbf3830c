package io.financechain.server.cli.importer;

import static io.financechain.server.ledger.Write.UNDATED;

import com.google.common.base.Ascii;
import io.financechain.client.Leg;
import io.financechain.client.Write;
import io.financechain.format.Micros;
import io.financechain.format.Proposals;
import io.financechain.server.json.Messages;
import io.financechain.server.ledger.Pairs;
import io.financechain.server.ledger.Request;
import io.financechain.server.ledger.Validation;
import io.financechain.server.refusal.Refusal;
import io.financechain.server.refusal.RefusalException;
import io.financechain.v1.DepositRequest;
import io.financechain.v1.Transaction;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A row that is well formed. With no date, it is booked under the time of its posting. */
record Payment(
    Transaction.Type type,
    String origin,
    String destination,
    BigDecimal amount,
    String key,
    String asset,
    Map<String, String> metadata,
    @Nullable Instant date) {
  private static final Pattern NEGATIVE =
      Pattern.compile("^[^0-9]{0,5}[-(\u2212\u2013][^0-9]{0,5}[0-9]|[0-9] ?[-\u2212]$");

  /** Throws {@link RefusalException} for a row that no state of a ledger could accept. */
  static Payment of(Row row, DecimalMark mark) {
    if (!row.fault().isEmpty()) {
      throw RefusalException.invalid(row.fault());
    }
    Payment payment =
        new Payment(
            requireType(row.get(Column.TYPE)),
            id(row, Column.ORIGIN),
            id(row, Column.DESTINATION),
            amount(row, mark),
            key(row),
            Ascii.toUpperCase(row.get(Column.ASSET)),
            metadata(row),
            null);
    if ((payment.type == Transaction.Type.DEPOSIT && !payment.origin.isEmpty())
        || (payment.type == Transaction.Type.WITHDRAW && !payment.destination.isEmpty())) {
      throw RefusalException.invalid("a " + payment.type + " names only one account");
    }
    Validation.check(payment.forRules());
    return payment;
  }

  /** Returns the type that a cell names, or null. */
  static Transaction.@Nullable Type type(String cell) {
    return switch (Ascii.toLowerCase(cell)) {
      case "deposit" -> Transaction.Type.DEPOSIT;
      case "withdraw", "withdrawal" -> Transaction.Type.WITHDRAW;
      case "transfer" -> Transaction.Type.TRANSFER;
      default -> null;
    };
  }

  /** Returns whether a transaction has its date, or like it has none. */
  boolean hasDateOf(Transaction transaction) {
    return proposal().getEffectiveAt().equals(transaction.getEffectiveAt());
  }

  /** Returns its accounts, the origin first. */
  List<String> accounts() {
    if (origin.isEmpty() || destination.isEmpty()) {
      return List.of(origin.isEmpty() ? destination : origin);
    }
    return List.of(origin, destination);
  }

  Payment withoutAsset() {
    return new Payment(type, origin, destination, amount, key, "", metadata, date);
  }

  Payment on(@Nullable Instant when) {
    return new Payment(type, origin, destination, amount, key, asset, metadata, when);
  }

  /** Returns it with a record of unposted cells, or as it is if there is none or no room. */
  Payment with(String record) {
    if (record.isEmpty() || metadata.containsKey(UnpostedCells.NAME)) {
      return this;
    }
    Map<String, String> more = new HashMap<>(metadata);
    more.put(UnpostedCells.NAME, record);
    Payment payment = new Payment(type, origin, destination, amount, key, asset, more, date);
    try {
      Validation.check(payment.forRules());
      return payment;
    } catch (RefusalException e) {
      return this;
    }
  }

  /** Returns what the rules decide on. */
  io.financechain.server.ledger.Write forRules() {
    String text = amount.toPlainString();
    Request request =
        switch (type) {
          case DEPOSIT -> new Request.Deposit(destination, text, asset);
          case WITHDRAW -> new Request.Withdraw(origin, text, asset, false);
          default -> new Request.Transfer(origin, destination, text, asset);
        };
    return new io.financechain.server.ledger.Write(
            request, "", "", key, Pairs.of(metadata), List.of())
        .bookedAt(
            date == null
                ? UNDATED
                : TimeUnit.SECONDS.toMicros(date.getEpochSecond()) + date.getNano() / 1000);
  }

  /** Returns it as the journal would show it, as far as the row says. */
  Transaction proposal() {
    Transaction.Builder proposal =
        Transaction.newBuilder().setType(type).setIdempotencyKey(key).putAllMetadata(metadata);
    proposal
        .addLegsBuilder()
        .setOrigin(origin)
        .setDestination(destination)
        .setAmount(amount.toPlainString())
        .setAsset(asset);
    if (date != null) {
      proposal.setEffectiveAt(Micros.toTimestamp(forRules().effectiveMicros()));
    }
    return proposal.build();
  }

  /** A withdrawal or a transfer cannot name an asset, so one that does is posted as a leg. */
  Write write() {
    Write write =
        switch (type) {
          case DEPOSIT -> Write.deposit(destination, amount, asset);
          case WITHDRAW ->
              asset.isEmpty()
                  ? Write.withdraw(origin, amount)
                  : Write.post(List.of(Leg.withdraw(origin, amount).in(asset)));
          default ->
              asset.isEmpty()
                  ? Write.transfer(origin, destination, amount)
                  : Write.post(List.of(Leg.transfer(origin, destination, amount).in(asset)));
        };
    Write dated = date == null ? write : write.effectiveAt(date);
    return metadata.isEmpty() ? dated : dated.metadata(metadata);
  }

  private static Transaction.Type requireType(String cell) {
    Transaction.Type type = type(cell);
    if (type == null) {
      throw RefusalException.invalid(
          "type must be deposit, withdraw or transfer, but is "
              + (cell.isEmpty() ? "missing" : Refusal.quote(cell)));
    }
    return type;
  }

  private static String id(Row row, Column column) {
    String id = row.get(column);
    if (id.indexOf('\ufffd') >= 0) {
      throw RefusalException.invalid(
          column
              + " "
              + Refusal.quote(id)
              + " was mangled when the file was saved, and has lost a character");
    }
    return column == Column.IDEMPOTENCY_KEY ? id : Proposals.accountId(id);
  }

  private static String key(Row row) {
    String retry = RefusedAs.retryKey(row);
    String own = id(row, Column.IDEMPOTENCY_KEY);
    return own.isEmpty() ? retry : own;
  }

  private static BigDecimal amount(Row row, DecimalMark mark) {
    BigDecimal amount = row.amount(mark);
    String text = row.get(Column.AMOUNT);
    if (amount != null) {
      return amount;
    }
    if (text.isEmpty()) {
      throw RefusalException.invalid("amount is required");
    }
    if (text.matches("[0-9][0-9.,]*[eE][+-]?[0-9]+")) {
      throw RefusalException.invalid(
          "amount "
              + Refusal.quote(text)
              + " has an exponent, so a spreadsheet may have rounded it; save it with all its digits");
    }
    boolean negative = NEGATIVE.matcher(text).find();
    throw RefusalException.invalid(
        "amount "
            + Refusal.quote(text)
            + (negative
                ? " must not be negative"
                : " is not a number with a decimal "
                    + mark
                    + ", such as "
                    + mark.write(new BigDecimal("10.50"))));
  }

  private static Map<String, String> metadata(Row row) {
    String json = row.get(Column.METADATA);
    if (!json.isEmpty() && !json.startsWith("{")) {
      throw RefusalException.invalid("metadata must be a JSON object, such as {\"note\":\"rent\"}");
    }
    return json.isEmpty()
        ? Map.of()
        : Messages.parse("{\"metadata\":" + json + "}", DepositRequest.newBuilder())
            .getMetadataMap();
  }
}
