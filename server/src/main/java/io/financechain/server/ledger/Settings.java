package io.financechain.server.ledger;

import com.google.protobuf.ByteString;
import io.financechain.v1.AccountStatus;

/**
 * What an account may do.
 *
 * @param ownerKey empty if it has no owner
 */
public record Settings(
    AccountStatus status, Amount overdraftLimit, ByteString ownerKey, Pairs metadata) {
  /** Those of an account that a credit opened. */
  public static final Settings DEFAULTS =
      new Settings(AccountStatus.ACTIVE, Amount.ZERO, ByteString.EMPTY, Pairs.NONE);

  public boolean isDefault() {
    return status == AccountStatus.ACTIVE
        && overdraftLimit.isZero()
        && ownerKey.isEmpty()
        && metadata.size() == 0;
  }
}
