package io.financechain.server.ledger;

import com.google.common.base.Utf8;
import io.financechain.format.Proposals;
import io.financechain.server.refusal.Refusal;
import io.financechain.server.refusal.RefusalException;

/** Checks the text that callers choose: account ids, idempotency keys and metadata. */
public final class Names {
  public static final int MAX_BYTES = 128;

  private static final int MAX_METADATA_PAIRS = 32;
  private static final int MAX_METADATA_BYTES = 4096;

  /** What {@link #isPlain} takes. */
  public static final String PLAIN =
      "1 to 63 of a-z, 0-9, _ and -, starting with a letter or digit";

  private Names() {}

  /** Returns a caller's account id in its normal form, or refuses it. */
  public static String accountId(String field, String id) {
    String normal = Proposals.accountId(id);
    checkAccountId(field, normal);
    return normal;
  }

  static void checkAccountId(String field, String id) {
    if (id.isEmpty()) {
      throw RefusalException.invalid(field + " is required");
    }
    checkLength(field, id);
    for (int i = 0; i < id.length(); i++) {
      if (Character.isISOControl(id.charAt(i))) {
        throw RefusalException.invalid(
            field + " " + Refusal.quote(id) + " has a control character");
      }
    }
    if (Character.isSpaceChar(id.charAt(0)) || Character.isSpaceChar(id.charAt(id.length() - 1))) {
      throw RefusalException.invalid(
          field + " " + Refusal.quote(id) + " starts or ends with a space");
    }
  }

  /** Refuses text that is longer than an id or a key may be. */
  public static void checkLength(String field, String text) {
    if (bytes(field, text) > MAX_BYTES) {
      throw RefusalException.invalid(field + " is past the limit of " + MAX_BYTES + " bytes");
    }
  }

  /** Refuses more metadata than a transaction or an account can have. */
  public static void checkMetadata(String field, Pairs metadata) {
    if (metadata.size() > MAX_METADATA_PAIRS) {
      throw RefusalException.invalid(
          field + " is past the limit of " + MAX_METADATA_PAIRS + " pairs");
    }
    long bytes = 0;
    for (int i = 0; i < metadata.size(); i++) {
      if (metadata.key(i).isEmpty()) {
        throw RefusalException.invalid(field + " has an empty key");
      }
      bytes += bytes(field, metadata.key(i));
      bytes += bytes(field, metadata.value(i));
    }
    if (bytes > MAX_METADATA_BYTES) {
      throw RefusalException.invalid(
          field + " is past the limit of " + MAX_METADATA_BYTES + " bytes (4 KiB)");
    }
  }

  private static int bytes(String field, String text) {
    try {
      return Utf8.encodedLength(text);
    } catch (IllegalArgumentException e) {
      throw RefusalException.notUnicode(field);
    }
  }

  /** Returns whether a ledger or a node may be called so. Such a name is safe as that of a file. */
  public static boolean isPlain(String name) {
    return name.matches("[a-z0-9][a-z0-9_-]{0,62}");
  }

  /** Refuses a name that no ledger may have. */
  public static void checkLedger(String name) {
    if (!isPlain(name)) {
      throw RefusalException.invalid(
          "a ledger's name is " + PLAIN + ", but this is " + Refusal.quote(name));
    }
  }
}
