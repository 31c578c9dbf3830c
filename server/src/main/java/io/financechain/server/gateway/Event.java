package io.financechain.server.gateway;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.google.common.base.Ascii;
import com.google.common.collect.Maps;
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
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * A body of `/event`, taken as people send it. The ledger judges the ids and the amount afterwards.
 *
 * <p>It is first read by its fields' exact names, which is how version 0.1 read it and stored it
 * under its key. {@link #asMeant} then heeds all else that it says.
 */
record Event(
    Kind type,
    String origin,
    String destination,
    String amount,
    String asset,
    String key,
    String expectedLedgerId,
    List<Signature> signatures,
    Conditions conditions) {

  private static final Set<String> FIELDS =
      Set.of(
          "type",
          "origin",
          "destination",
          "amount",
          "ledger",
          Conditions.ASSET,
          Conditions.KEY,
          Conditions.LEDGER_ID);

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
    List<Conditions.Given> others = new ArrayList<>();
    Map<String, String> fields = fields(body, signed, others);
    Conditions.of(Maps.filterKeys(fields, FIELDS::contains)).requireDefaultLedger();
    return new Event(
        kind(fields.getOrDefault("type", "").strip()),
        fields.getOrDefault("origin", ""),
        fields.getOrDefault("destination", ""),
        Amounts.withoutExponent(fields.getOrDefault("amount", "").strip()),
        fields.getOrDefault(Conditions.ASSET, ""),
        fields.getOrDefault(Conditions.KEY, ""),
        fields.getOrDefault(Conditions.LEDGER_ID, ""),
        signed.getSignaturesList(),
        new Conditions(others).and(fields));
  }

  /** Returns the conditions of a body that need not have any fields. */
  static Conditions conditionsIfAny(String body) {
    List<Conditions.Given> others = new ArrayList<>();
    Map<String, String> fields =
        body.strip().startsWith("{") || isForm(body)
            ? fields(body, TransferRequest.newBuilder(), others)
            : Map.of();
    return new Conditions(others).and(fields);
  }

  /** Returns it with all its conditions and the query's, or refuses one that is in two minds. */
  Event asMeant(Map<String, String> query) {
    if (type != Kind.TRANSFER
        && !origin.isEmpty()
        && !destination.isEmpty()
        && !origin.equals(destination)) {
      throw RefusalException.invalid(
          (type == Kind.DEPOSIT ? "a deposit has no origin" : "a withdrawal has no destination")
              + "; leave that out, or use the type transfer to move money between two accounts");
    }
    Conditions all = conditions.and(query).requireDefaultLedger();
    return new Event(
        type,
        origin,
        destination,
        amount,
        all.get(Conditions.ASSET),
        all.get(Conditions.KEY),
        all.get(Conditions.LEDGER_ID),
        signatures,
        conditions);
  }

  DepositRequest deposit(String keyInHeader) {
    return DepositRequest.newBuilder()
        .setDestination(destination)
        .setAmount(amount)
        .setAsset(asset)
        .setIdempotencyKey(keyWith(keyInHeader))
        .setExpectedLedgerId(expectedLedgerId)
        .addAllSignatures(signatures)
        .build();
  }

  WithdrawRequest withdraw(String keyInHeader) {
    return WithdrawRequest.newBuilder()
        .setOrigin(origin)
        .setAmount(amount)
        .setAsset(asset)
        .setIdempotencyKey(keyWith(keyInHeader))
        .setExpectedLedgerId(expectedLedgerId)
        .addAllSignatures(signatures)
        .build();
  }

  TransferRequest transfer(String keyInHeader) {
    return TransferRequest.newBuilder()
        .setOrigin(origin)
        .setDestination(destination)
        .setAmount(amount)
        .setAsset(asset)
        .setIdempotencyKey(keyWith(keyInHeader))
        .setExpectedLedgerId(expectedLedgerId)
        .addAllSignatures(signatures)
        .build();
  }

  private String keyWith(String keyInHeader) {
    if (!key.isEmpty() && !keyInHeader.isEmpty() && !key.equals(keyInHeader)) {
      throw RefusalException.invalid("idempotency_key and the Idempotency-Key header differ");
    }
    return key.isEmpty() ? keyInHeader : key;
  }

  /** Reads JSON or a form, whichever the text is: `curl -d` calls both a form. */
  private static Map<String, String> fields(
      String body, TransferRequest.Builder signed, List<Conditions.Given> others) {
    if (isForm(body)) {
      return Encodings.form(body.strip());
    }
    Map<String, String> fields = new HashMap<>();
    Json.readObject(body, (name, parser) -> readMember(name, parser, fields, signed, others));
    return fields;
  }

  private static boolean isForm(String body) {
    String text = body.strip();
    return !text.startsWith("{") && FORM.matcher(text).matches();
  }

  private static void readMember(
      String name,
      JsonParser parser,
      Map<String, String> fields,
      TransferRequest.Builder signed,
      List<Conditions.Given> others)
      throws IOException {
    JsonToken token = parser.currentToken();
    if (name.equals(SIGNATURES.getName())) {
      Messages.readField(parser, signed, SIGNATURES, name);
    } else if (!FIELDS.contains(name) || token == JsonToken.VALUE_NULL) {
      if (token != JsonToken.VALUE_NULL && Conditions.includes(name)) {
        boolean isText = token == JsonToken.VALUE_STRING || token == JsonToken.VALUE_NUMBER_INT;
        others.add(
            new Conditions.Given(name, isText ? Json.unicode(name, parser.getText()) : null));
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
