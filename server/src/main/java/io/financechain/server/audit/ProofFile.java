package io.financechain.server.audit;

import io.financechain.format.Limits;
import io.financechain.format.VerificationException;
import io.financechain.server.files.TextFiles;
import io.financechain.server.json.Messages;
import io.financechain.server.refusal.RefusalException;
import io.financechain.v1.BalanceProof;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The kinds of file that `verify` reads. */
public enum ProofFile {
  EXPORT,
  STATEMENT,
  BALANCE;

  private static final int START_BYTES = 4096;
  private static final Pattern FIRST_FIELD = Pattern.compile("\\s*\\{\\s*\"(\\w+)\"");

  /** Tells by a file's first bytes, and leaves those to be read again. */
  public static ProofFile of(BufferedInputStream file) throws IOException {
    file.mark(START_BYTES);
    byte[] bytes = file.readNBytes(START_BYTES);
    file.reset();
    String text = decode(bytes);
    Matcher field = FIRST_FIELD.matcher(text);
    if (field.lookingAt() && field.group(1).equals("block")) {
      return BALANCE;
    }
    String start = text.strip().lines().findFirst().orElse("");
    return start.contains("\"header\"") || start.contains("\"checkpoint\"") ? STATEMENT : EXPORT;
  }

  /** Reads a reply of ProveBalance, on one line or on many. */
  public static BalanceProof readBalance(InputStream file)
      throws IOException, VerificationException {
    try {
      return Messages.parse(
              decode(file.readNBytes(2 * Limits.MESSAGE_BYTES)), BalanceProof.newBuilder())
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
