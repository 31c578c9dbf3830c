package io.financechain.server.webhook;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.financechain.format.Canonical;
import io.financechain.server.files.Disk;
import io.financechain.server.files.FileException;
import io.financechain.server.files.TextFiles;
import io.financechain.server.json.Json;
import io.financechain.server.refusal.RefusalException;
import io.financechain.v1.Transaction;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The last transaction that a receiver has got, or that was passed over.
 *
 * @param digest in hex; a rollback gives a sequence again, but not that. Empty for a start that the
 *     sender has not seen
 */
record Cursor(String ledgerId, long sequence, String digest) {
  static Cursor at(String ledgerId, Transaction transaction) {
    return new Cursor(
        ledgerId,
        transaction.getSequence(),
        HexFormat.of().formatHex(Canonical.digest(transaction).toByteArray()));
  }

  /** Returns null if there is no such file. */
  static @Nullable Cursor read(Path file) {
    try {
      if (!Files.exists(file)) {
        return null;
      }
      Map<String, String> fields = new HashMap<>();
      Json.readObject(
          TextFiles.read(file),
          (name, parser) -> {
            fields.put(name, parser.getText());
            parser.skipChildren();
          });
      return new Cursor(
          field(fields, "ledger_id", "[0-9a-f]{32}"),
          Long.parseLong(field(fields, "sequence", "[1-9][0-9]{0,17}")),
          field(fields, "digest", "[0-9a-f]{64}"));
    } catch (IOException | RefusalException e) {
      throw new FileException(
          file
              + " is no cursor; delete it, and give --after the last sequence that the receiver has",
          e);
    }
  }

  void write(Path file) {
    try {
      Disk.replace(
          file,
          "{\"ledger_id\":\"%s\",\"sequence\":\"%s\",\"digest\":\"%s\"}\n"
              .formatted(ledgerId, sequence, digest)
              .getBytes(UTF_8));
    } catch (IOException e) {
      throw new FileException("cannot save the cursor " + file, e);
    }
  }

  /** Returns the `webhook-id` of its transaction. */
  String id() {
    return "tx_" + sequence + "_" + digest;
  }

  private static String field(Map<String, String> fields, String name, String pattern)
      throws IOException {
    String text = fields.getOrDefault(name, "");
    if (!text.matches(pattern)) {
      throw new IOException("its " + name + " is missing or malformed");
    }
    return text;
  }
}
