package io.financechain.server.importer;

import com.google.common.base.Ascii;
import io.financechain.client.Leg;
import io.financechain.client.Write;
import io.financechain.format.Proposals;
import io.financechain.server.json.Messages;
import io.financechain.server.ledger.Validation;
import io.financechain.server.refusal.Refusal;
import io.financechain.server.refusal.RefusalException;
import io.financechain.v1.DepositRequest;
import io.financechain.v1.Transaction;
import java.math.BigDecimal;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/** A row that is well formed. */
record Payment(
    Transaction.Type type,
    String origin,
    String destination,
    BigDecimal amount,
    String key,
    String asset,
    Map<String, String> metadata) {
  private static final Pattern ROUNDED_BY_A_SPREADSHEET =
      Pattern.compile("[0-9]([.,][0-9]+)?E\\+[0-9]+");

  /** Throws {@link RefusalException} for a row that no state of a ledger could accept. */
  static Payment of(Row row, Mark mark) {
    if (!row.fault().isEmpty()) {
      throw RefusalException.invalid(row.fault());
    }
    Payment payment =
        new Payment(
            type(row),
            id(row, Column.ORIGIN),
            id(row, Column.DESTINATION),
            amount(row, mark),
            key(row),
            Ascii.toUpperCase(row.get(Column.ASSET)),
            metadata(row));
    Transaction.Builder proposal =
        Transaction.newBuilder()
            .setType(payment.type)
            .setIdempotencyKey(payment.key)
            .putAllMetadata(payment.metadata);
    proposal
        .addLegsBuilder()
        .setOrigin(payment.origin)
        .setDestination(payment.destination)
        .setAmount(payment.amount.toPlainString())
        .setAsset(payment.asset);
    Validation.check(proposal.build());
    return payment;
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
    return metadata.isEmpty() ? write : write.metadata(metadata);
  }

  private static Transaction.Type type(Row row) {
    String type = row.get(Column.TYPE);
    return switch (Ascii.toLowerCase(type)) {
      case "deposit" -> Transaction.Type.DEPOSIT;
      case "withdraw", "withdrawal" -> Transaction.Type.WITHDRAW;
      case "transfer" -> Transaction.Type.TRANSFER;
      default ->
          throw RefusalException.invalid(
              "type must be deposit, withdraw or transfer, but is "
                  + (type.isEmpty() ? "missing" : Refusal.quote(type)));
    };
  }

  private static String id(Row row, Column column) {
    String id = row.get(column);
    if (id.indexOf('\ufffd') >= 0
        || (id.contains("E+") && ROUNDED_BY_A_SPREADSHEET.matcher(id).matches())) {
      throw RefusalException.invalid(
          column
              + " "
              + Refusal.quote(id)
              + " was mangled when the file was saved, and is no longer what it was");
    }
    return column == Column.IDEMPOTENCY_KEY ? id : Proposals.accountId(id);
  }

  private static String key(Row row) {
    String retry = RefusedAs.retryKey(row);
    String own = id(row, Column.IDEMPOTENCY_KEY);
    return own.isEmpty() ? retry : own;
  }

  private static BigDecimal amount(Row row, Mark mark) {
    BigDecimal amount = row.amount(mark);
    String text = row.get(Column.AMOUNT);
    if (amount != null) {
      return amount;
    }
    if (text.isEmpty()) {
      throw RefusalException.invalid("amount is required");
    }
    boolean negative = "-(\u2212".indexOf(text.charAt(0)) >= 0 || text.endsWith("-");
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
