package io.financechain.server.api.auth;

import static com.google.common.base.Preconditions.checkArgument;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.google.protobuf.Descriptors.FieldDescriptor;
import io.financechain.server.access.Caller;
import io.financechain.server.access.Scope;
import io.financechain.server.api.auth.TokenFile.Token;
import io.financechain.server.json.Json;
import io.financechain.server.json.Messages;
import io.financechain.server.refusal.Refusal;
import io.financechain.server.refusal.RefusalException;
import io.financechain.server.store.v1.TokenRecord;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.StringJoiner;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The text of an auth file: each token has the fields of a {@link TokenRecord}, and a `rate`. A
 * limit that is left out allows all and one that is empty allows nothing, and protobuf's mapping
 * cannot tell the two apart.
 */
final class TokenJson {
  private final TokenRecord.Builder record = TokenRecord.newBuilder();
  private final Set<String> emptied = new TreeSet<>();
  private @Nullable BigDecimal rate;

  private TokenJson() {}

  /** Throws {@link RefusalException} or {@link IllegalArgumentException} if any of it is wrong. */
  static List<Token> parse(String text) {
    List<Token> tokens = new ArrayList<>();
    Json.readObject(
        text,
        (name, parser) -> {
          checkArgument(name.equals("tokens"), "unknown field %s", Refusal.quote(name));
          if (parser.hasToken(JsonToken.VALUE_NULL)) {
            return;
          }
          checkArgument(parser.hasToken(JsonToken.START_ARRAY), "tokens must be an array");
          while (parser.nextToken() != JsonToken.END_ARRAY) {
            tokens.add(new TokenJson().read(parser, "tokens[" + tokens.size() + "]"));
          }
        });
    Set<String> hashes = new HashSet<>();
    for (Token token : tokens) {
      checkArgument(
          hashes.add(token.sha256()),
          "the token %s has the sha256 of an earlier one",
          Refusal.quote(token.caller().name()));
    }
    return tokens;
  }

  static String print(List<Token> tokens) {
    return tokens.stream()
        .map(TokenJson::print)
        .collect(Collectors.joining(", ", "{\n  \"tokens\": [", "]\n}\n"));
  }

  private static String print(Token token) {
    Caller caller = token.caller();
    StringJoiner fields = new StringJoiner(",\n    ", "{\n    ", "\n  }");
    fields.add("\"name\": " + Json.quote(caller.name()));
    fields.add("\"sha256\": " + Json.quote(token.sha256()));
    fields.add("\"scopes\": " + Json.quote(caller.scopes()));
    if (caller.isLimited() || token.emptied().contains(Token.ACCOUNTS)) {
      fields.add("\"accounts\": " + Json.quote(caller.prefixes()));
    }
    if (!caller.ledgers().isEmpty() || token.emptied().contains(Token.LEDGERS)) {
      fields.add("\"ledgers\": " + Json.quote(caller.ledgers()));
    }
    if (token.rate() != null) {
      fields.add("\"rate\": " + token.rate());
    }
    if (!caller.namespace().isEmpty()) {
      fields.add("\"namespace\": " + Json.quote(caller.namespace()));
    }
    return fields.add("\"created\": " + Json.quote(token.created())).toString();
  }

  private Token read(JsonParser parser, String path) throws IOException {
    checkArgument(parser.hasToken(JsonToken.START_OBJECT), "%s must be an object", path);
    for (String name = parser.nextFieldName(); name != null; name = parser.nextFieldName()) {
      parser.nextToken();
      readField(name, parser, path + "." + name);
    }
    checkArgument(record.getSha256().matches("[0-9a-f]{64}"), "a sha256 is not 64 hex digits");
    return new Token(
        new Caller(
            record.getName(),
            scopes(),
            record.getAccountsList(),
            record.getNamespace(),
            record.getLedgersList(),
            rate),
        record.getSha256(),
        record.getCreated(),
        emptied);
  }

  private void readField(String name, JsonParser parser, String path) throws IOException {
    switch (name) {
      case Token.ACCOUNTS -> readList(name, parser, path, record::addAccounts);
      case Token.LEDGERS -> readList(name, parser, path, record::addLedgers);
      case Token.RATE -> {
        if (parser.hasToken(JsonToken.START_ARRAY)) {
          checkArgument(isEmpty(items(parser, path)), "%s must be a number", path);
          emptied.add(name);
        } else if (scalar(parser, path).matches("0*")) {
          emptied.add(name);
        } else {
          rate = Caller.parseRate(parser.getText());
        }
      }
      default -> {
        FieldDescriptor field = TokenRecord.getDescriptor().findFieldByName(name);
        checkArgument(
            field != null,
            "unknown field %s; the fields are name, sha256, scopes, accounts, ledgers, rate, namespace and created",
            Refusal.quote(path));
        Messages.readField(parser, record, field, path);
      }
    }
  }

  private void readList(String name, JsonParser parser, String path, Consumer<String> add)
      throws IOException {
    boolean isArray = parser.hasToken(JsonToken.START_ARRAY);
    List<String> items = isArray ? items(parser, path) : List.of(scalar(parser, path));
    if (isEmpty(items)) {
      emptied.add(name);
    } else {
      checkArgument(isArray, "%s must be an array", path);
      items.forEach(add);
    }
  }

  private static boolean isEmpty(List<String> items) {
    return items.stream().allMatch(String::isEmpty);
  }

  private static List<String> items(JsonParser parser, String path) throws IOException {
    List<String> items = new ArrayList<>();
    while (parser.nextToken() != JsonToken.END_ARRAY) {
      items.add(scalar(parser, path));
    }
    return items;
  }

  /** Returns the text of a string or a number, and none for null. */
  private static String scalar(JsonParser parser, String path) throws IOException {
    if (parser.hasToken(JsonToken.VALUE_NULL)) {
      return "";
    }
    checkArgument(
        parser.hasToken(JsonToken.VALUE_STRING) || parser.currentToken().isNumeric(),
        "%s has a value that is neither a string nor a number",
        path);
    return Json.unicode(path, parser.getText());
  }

  private Set<Scope> scopes() {
    Set<Scope> scopes = EnumSet.noneOf(Scope.class);
    for (String word : record.getScopesList()) {
      Scope scope = Scope.named(word);
      checkArgument(scope != null, "the scope %s is unknown", Refusal.quote(word));
      scopes.add(scope);
    }
    return scopes;
  }
}
