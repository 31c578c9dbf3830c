package io.financechain.server.audit;

import io.financechain.format.Limits;
import io.financechain.format.VerificationException;
import io.financechain.server.files.TextFiles;
import io.financechain.server.json.Json;
import io.financechain.server.json.Messages;
import io.financechain.server.refusal.RefusalException;
import io.financechain.v1.BalanceProof;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.HashSet;
import java.util.Set;

/** The kinds of file that `verify` reads. */
public enum ProofFile {
  EXPORT,
  STATEMENT,
  BALANCE;

  private static final int MAX_PROOF_BYTES = 2 * Limits.MESSAGE_BYTES;

  /** Tells by the fields of a file's first object, in any order, and leaves it to be read again. */
  public static ProofFile of(BufferedInputStream file) throws IOException {
    file.mark(MAX_PROOF_BYTES);
    String start = decode(file.readNBytes(MAX_PROOF_BYTES));
    file.reset();
    Set<String> fields = new HashSet<>();
    try {
      Json.readObject(
          start,
          (name, parser) -> {
            fields.add(name);
            parser.skipChildren();
          });
    } catch (RefusalException expected) {
      // More lines follow, or it is damaged, and then the reader of its kind says how.
    }
    if (fields.contains("block")) {
      return BALANCE;
    }
    return fields.contains("header") || fields.contains("checkpoint") ? STATEMENT : EXPORT;
  }

  /** Reads a reply of ProveBalance, on one line or on many. */
  public static BalanceProof readBalance(InputStream file)
      throws IOException, VerificationException {
    try {
      return Messages.parse(decode(file.readNBytes(MAX_PROOF_BYTES)), BalanceProof.newBuilder())
          .build();
    } catch (RefusalException e) {
      throw new VerificationException(
          "the file should be the proof of a balance: " + e.getMessage());
    }
  }

  private static String decode(byte[] bytes) {
    String text = new String(bytes, TextFiles.charsetOf(bytes));
    return text.startsWith("\ufeff") ? text.substring(1) : text;
  }
}
