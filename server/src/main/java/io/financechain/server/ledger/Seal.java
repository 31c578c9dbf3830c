package io.financechain.server.ledger;

import com.google.protobuf.ByteString;
import java.util.List;

/**
 * All accounts of the ledger as one transaction left them.
 *
 * @param asOfMicros no transaction up to that one is later, and none after it is earlier
 * @param salt hides the totals in their hash
 * @param totals in the order of their assets
 */
public record Seal(
    long asOfSequence,
    long asOfMicros,
    long accounts,
    ByteString rootHash,
    ByteString salt,
    List<Total> totals) {
  public static final int SALT_BYTES = 16;

  /** With more, a seal's transaction could be too large for an entry of a cluster's log. */
  public static final int MAX_ASSETS = 2048;

  /**
   * The sums of an asset's balances above and below zero, as printed. They may not fit an {@link
   * Amount}.
   */
  public record Total(String asset, String positive, String negative) {}
}
