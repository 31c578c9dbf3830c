package io.financechain.server.gateway;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.google.common.base.Ascii;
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
    Kind type, String origin, String destination, String amount, List<Signature> signatures) {

  private static final Set<String> FIELDS = Set.of("type", "origin", "destination", "amount");
  private static final Pattern FORM = Pattern.compile("[\\w.%+\\[\\]-]+=.*", Pattern.DOTALL);

  private static final FieldDescriptor SIGNATURES =
      TransferRequest.getDescriptor().findFieldByName("signatures");

  /** The value of `type`. */
  enum Kind {
    DEPOSIT,
    WITHDRAW,
    TRANSFER
  }

  /** Reads JSON or a form, whichever the text is: `curl -d` calls both a form. */
  static Event parse(String body) {
    String text = body.strip();
    if (text.isEmpty()) {
      throw RefusalException.invalid(
          "the body is empty; send a JSON object with type, amount and the accounts");
    }
    Map<String, String> fields = new HashMap<>();
    TransferRequest.Builder signed = TransferRequest.newBuilder();
    if (!text.startsWith("{") && FORM.matcher(text).matches()) {
      fields.putAll(Encodings.form(text));
    } else {
      Json.readObject(body, (name, parser) -> readMember(name, parser, fields, signed));
    }
    return new Event(
        kind(fields.getOrDefault("type", "").strip()),
        fields.getOrDefault("origin", ""),
        fields.getOrDefault("destination", ""),
        Amounts.withoutExponent(fields.getOrDefault("amount", "").strip()),
        signed.getSignaturesList());
  }

  DepositRequest deposit(String key) {
    return DepositRequest.newBuilder()
        .setDestination(destination)
        .setAmount(amount)
        .setIdempotencyKey(key)
        .addAllSignatures(signatures)
        .build();
  }

  WithdrawRequest withdraw(String key) {
    return WithdrawRequest.newBuilder()
        .setOrigin(origin)
        .setAmount(amount)
        .setIdempotencyKey(key)
        .addAllSignatures(signatures)
        .build();
  }

  TransferRequest transfer(String key) {
    return TransferRequest.newBuilder()
        .setOrigin(origin)
        .setDestination(destination)
        .setAmount(amount)
        .setIdempotencyKey(key)
        .addAllSignatures(signatures)
        .build();
  }

  private static void readMember(
      String name, JsonParser parser, Map<String, String> fields, TransferRequest.Builder signed)
      throws IOException {
    JsonToken token = parser.currentToken();
    if (name.equals(SIGNATURES.getName())) {
      Messages.readField(parser, signed, SIGNATURES, name);
    } else if (!FIELDS.contains(name) || token == JsonToken.VALUE_NULL) {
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
