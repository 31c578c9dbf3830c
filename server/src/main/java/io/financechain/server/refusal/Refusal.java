package io.financechain.server.refusal;

import static io.financechain.v1.ErrorReason.ACCOUNT_NOT_FOUND;
import static io.financechain.v1.ErrorReason.ASSET_MISMATCH;
import static io.financechain.v1.ErrorReason.HOLD_NOT_FOUND;
import static io.financechain.v1.ErrorReason.TRANSACTION_NOT_FOUND;

import io.financechain.v1.ErrorReason;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * Why a request was not done.
 *
 * @param message names the field or account and the cause
 * @param accountId the account at fault, or empty
 * @param status that of the hold at fault, or empty
 * @param item the index of the item at fault in an atomic group, or null
 */
public record Refusal(
    ErrorReason reason, String message, String accountId, String status, @Nullable Integer item) {
  private static final int MAX_QUOTED_CHARACTERS = 128;

  public Refusal(ErrorReason reason, String message) {
    this(reason, message, "", "");
  }

  public Refusal(ErrorReason reason, String message, String accountId, String status) {
    this(reason, message, accountId, status, null);
  }

  /** Returns this refusal of one item as that of its whole group. */
  public Refusal ofItem(int index) {
    return new Refusal(reason, "items[" + index + "]: " + message, accountId, status, index);
  }

  /** Returns a refusal whose message is the account's name followed by the cause. */
  public static Refusal ofAccount(ErrorReason reason, String accountId, String cause) {
    return new Refusal(reason, "account " + quote(accountId) + " " + cause, accountId, "");
  }

  public static Refusal noAccount(String accountId) {
    return ofAccount(ACCOUNT_NOT_FOUND, accountId, "does not exist");
  }

  public static Refusal otherAsset(String accountId, String held, String named) {
    String shown = named.matches("[\\w.-]{1,32}") ? named : quote(named);
    return ofAccount(ASSET_MISMATCH, accountId, "holds " + held + ", not " + shown);
  }

  public static Refusal noHold(long holdId) {
    return new Refusal(HOLD_NOT_FOUND, "hold " + holdId + " does not exist");
  }

  public static Refusal noTransaction(long sequence) {
    return new Refusal(TRANSACTION_NOT_FOUND, "transaction " + sequence + " does not exist");
  }

  /** Returns microseconds since 1970 as JSON shows a time. */
  public static String time(long micros) {
    return Instant.EPOCH.plus(micros, ChronoUnit.MICROS).toString();
  }

  /** Returns a caller's text in quotes, cut short and safe to print. */
  public static String quote(String text) {
    StringBuilder quoted = new StringBuilder("\"");
    text.codePoints().limit(MAX_QUOTED_CHARACTERS).forEach(c -> append(quoted, c));
    boolean cut = text.codePointCount(0, text.length()) > MAX_QUOTED_CHARACTERS;
    return quoted.append(cut ? "...\"" : "\"").toString();
  }

  private static void append(StringBuilder quoted, int codePoint) {
    if (Character.isISOControl(codePoint) || Character.getType(codePoint) == Character.SURROGATE) {
      quoted.append(String.format(Locale.ROOT, "\\u%04x", codePoint));
    } else {
      quoted.appendCodePoint(codePoint);
    }
  }
}
