package io.financechain.server.api.http;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.google.common.base.Ascii;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import com.google.protobuf.Descriptors.FieldDescriptor;
import io.financechain.server.json.Json;
import io.financechain.server.json.Messages;
import io.financechain.server.ledger.Amounts;
import io.financechain.server.refusal.Refusal;
import io.financechain.server.refusal.RefusalException;
import io.financechain.v1.DepositRequest;
import io.financechain.v1.Signature;
import io.financechain.v1.TransferRequest;
import io.financechain.v1.WithdrawRequest;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * A body of `/event`, taken as people send it. The ledger judges the ids and the amount afterwards.
 */
record Event(
    Kind type,
    String origin,
    String destination,
    String amount,
    String asset,
    String key,
    String expectedLedgerId,
    List<Signature> signatures) {

  /** The last four are of `/v1`. To ignore one could move money elsewhere, or twice. */
  private static final Set<String> FIELDS =
      Set.of(
          "type",
          "origin",
          "destination",
          "amount",
          "ledger",
          "asset",
          "idempotency_key",
          "expected_ledger_id");

  /** These change what a payment does under `/v1`, so it would be wrong to pay without them. */
  private static final Pattern UNSERVED =
      Pattern.compile(
          "(up_?to|fallback_?origins|conditions|effective_?at|external|keep_?open"
              + "|amounts|items|expires_?in|strict|closed_?before|api_?level)([.\\[].*)?",
          Pattern.CASE_INSENSITIVE | Pattern.DOTALL);

  private static final Pattern FORM = Pattern.compile("[\\w.%+\\[\\]-]+=.*", Pattern.DOTALL);

  private static final FieldDescriptor SIGNATURES =
      TransferRequest.getDescriptor().findFieldByName("signatures");

  /** The value of `type`. */
  enum Kind {
    DEPOSIT,
    WITHDRAW,
    TRANSFER
  }

  static Event parse(String body) {
    if (body.isBlank()) {
      throw RefusalException.invalid(
          "the body is empty; send a JSON object with type, amount and the accounts");
    }
    TransferRequest.Builder signed = TransferRequest.newBuilder();
    Map<String, String> fields = fields(body, signed);
    requireServed(requireDefaultLedger(fields));
    return new Event(
        kind(fields.getOrDefault("type", "").strip()),
        fields.getOrDefault("origin", ""),
        fields.getOrDefault("destination", ""),
        Amounts.withoutExponent(fields.getOrDefault("amount", "").strip()),
        fields.getOrDefault("asset", ""),
        fields.getOrDefault("idempotency_key", ""),
        fields.getOrDefault("expected_ledger_id", ""),
        signed.getSignaturesList());
  }

  /** Returns the fields of a body that need not have any. */
  static Map<String, String> fieldsIfAny(String body) {
    return body.strip().startsWith("{") || isForm(body)
        ? fields(body, TransferRequest.newBuilder())
        : Map.of();
  }

  /** The original routes know one ledger, and must not act on it when another was meant. */
  @CanIgnoreReturnValue
  static Map<String, String> requireDefaultLedger(Map<String, String> fields) {
    String ledger = fields.getOrDefault("ledger", "");
    if (!ledger.isEmpty() && !ledger.equals("default")) {
      throw RefusalException.invalid(
          "this route serves only the default ledger; use /v1 for another");
    }
    return fields;
  }

  /** Refuses a field of `/v1` that would change the payment, and that this route does not take. */
  static void requireServed(Map<String, String> fields) {
    for (String name : fields.keySet()) {
      if (!FIELDS.contains(name) && UNSERVED.matcher(name).matches()) {
        throw RefusalException.invalid(
            "this route does not take " + Refusal.quote(name) + "; use /v1");
      }
    }
  }

  DepositRequest deposit(String idempotencyKey) {
    return DepositRequest.newBuilder()
        .setDestination(destination)
        .setAmount(amount)
        .setAsset(asset)
        .setIdempotencyKey(idempotencyKey)
        .setExpectedLedgerId(expectedLedgerId)
        .addAllSignatures(signatures)
        .build();
  }

  WithdrawRequest withdraw(String idempotencyKey) {
    return WithdrawRequest.newBuilder()
        .setOrigin(origin)
        .setAmount(amount)
        .setAsset(assetToCheck())
        .setIdempotencyKey(idempotencyKey)
        .setExpectedLedgerId(expectedLedgerId)
        .addAllSignatures(signatures)
        .build();
  }

  TransferRequest transfer(String idempotencyKey) {
    return TransferRequest.newBuilder()
        .setOrigin(origin)
        .setDestination(destination)
        .setAmount(amount)
        .setAsset(assetToCheck())
        .setIdempotencyKey(idempotencyKey)
        .setExpectedLedgerId(expectedLedgerId)
        .addAllSignatures(signatures)
        .build();
  }

  /** One that names the right asset in another spelling pays. */
  private String assetToCheck() {
    return Ascii.toUpperCase(asset.strip());
  }

  /** Reads JSON or a form, whichever the text is: `curl -d` calls both a form. */
  private static Map<String, String> fields(String body, TransferRequest.Builder signed) {
    if (isForm(body)) {
      return Encodings.form(body.strip());
    }
    Map<String, String> fields = new HashMap<>();
    Json.readObject(body, (name, parser) -> readMember(name, parser, fields, signed));
    return fields;
  }

  private static boolean isForm(String body) {
    String text = body.strip();
    return !text.startsWith("{") && FORM.matcher(text).matches();
  }

  private static void readMember(
      String name, JsonParser parser, Map<String, String> fields, TransferRequest.Builder signed)
      throws IOException {
    JsonToken token = parser.currentToken();
    if (name.equals(SIGNATURES.getName())) {
      Messages.readField(parser, signed, SIGNATURES, name);
    } else if (!FIELDS.contains(name) || token == JsonToken.VALUE_NULL) {
      if (token != JsonToken.VALUE_NULL) {
        // Only its name counts.
        fields.put(name, "");
      }
      parser.skipChildren();
    } else if (token == JsonToken.VALUE_STRING
        || token == JsonToken.VALUE_NUMBER_INT
        || (token.isNumeric() && name.equals("amount"))) {
      fields.put(name, Json.unicode(name, parser.getText()));
    } else {
      throw RefusalException.invalid(
          name + " must be a string or " + (name.equals("amount") ? "a number" : "an integer"));
    }
  }

  private static Kind kind(String type) {
    return switch (Ascii.toLowerCase(type)) {
      case "deposit" -> Kind.DEPOSIT;
      case "withdraw" -> Kind.WITHDRAW;
      case "transfer" -> Kind.TRANSFER;
      default ->
          throw RefusalException.invalid(
              "type must be deposit, withdraw or transfer, but is "
                  + (type.isEmpty() ? "missing" : Refusal.quote(type)));
    };
  }
}
