package io.financechain.server.ledger;

import com.google.protobuf.ByteString;
import java.math.BigDecimal;

/**
 * An account as its latest block leaves it. Amounts are at the asset's scale.
 *
 * @param sequence that of the latest block's transaction; 0 at genesis
 */
public record Head(
    String id,
    String asset,
    ByteString salt,
    Settings settings,
    BigDecimal balance,
    BigDecimal held,
    long openHolds,
    long height,
    long sequence,
    ByteString hash) {

  /** Returns an account that holds nothing, at height 0. */
  static Head empty(String id, String asset, int scale, ByteString salt, ByteString hash) {
    BigDecimal zero = Amounts.zero(scale);
    return new Head(id, asset, salt, Settings.defaults(scale), zero, zero, 0, 0, 0, hash);
  }

  public int scale() {
    return balance.scale();
  }

  public BigDecimal available() {
    return balance.subtract(held);
  }

  Head withAmounts(BigDecimal newBalance, BigDecimal newHeld) {
    return new Head(
        id, asset, salt, settings, newBalance, newHeld, openHolds, height, sequence, hash);
  }
}
