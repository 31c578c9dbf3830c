package io.financechain.compat;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;

import com.google.common.base.Ascii;
import com.google.common.hash.Hashing;
import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;

/** Who makes a call, with that token's entry in the token file. */
enum Caller {
  ROOT("{scopes: [read, write, deposit, admin, metrics]}"),
  READER("{scopes: [read]}"),
  WRITER("{scopes: [write]}"),
  ADMIN("{scopes: [admin]}"),
  SHOP("{scopes: [read, write, deposit, admin], accounts: ['shop:'], namespace: shop}"),
  EUROPE("{scopes: [read, write, deposit, admin], ledgers: [eu], namespace: europe}"),
  /** The file does not have this token. */
  STRANGER(""),
  /** Sends no token. */
  NOBODY("");

  static final String TOKEN_FILE = "auth.json";

  private final String entry;

  Caller(String entry) {
    this.entry = entry;
  }

  String token() {
    return "fc_" + name();
  }

  Map<String, String> headers() {
    return this == NOBODY ? Map.of() : Map.of("authorization", "Bearer " + token());
  }

  String namespace() {
    return !entry.isEmpty() && entry().has("namespace")
        ? entry().get("namespace").getAsString()
        : "";
  }

  /** Returns the text of the file, in the form that `token create` gives it. */
  static String tokenFile() {
    JsonArray tokens = new JsonArray();
    for (Caller caller : values()) {
      if (!caller.entry.isEmpty()) {
        JsonObject token = caller.entry();
        token.addProperty("name", Ascii.toLowerCase(caller.name()));
        token.addProperty("sha256", Hashing.sha256().hashString(caller.token(), UTF_8).toString());
        token.addProperty("created", "2026-01-01T00:00:00Z");
        tokens.add(token);
      }
    }
    return "{\"tokens\":" + tokens + "}";
  }

  /** Replaces the file in one step, so that a running server never reads half of it. */
  static void saveTokens(Path folder, String text) throws IOException {
    Files.move(
        Files.writeString(folder.resolve(TOKEN_FILE + ".new"), text),
        folder.resolve(TOKEN_FILE),
        ATOMIC_MOVE);
  }

  private JsonObject entry() {
    return JsonParser.parseString(entry).getAsJsonObject();
  }
}
