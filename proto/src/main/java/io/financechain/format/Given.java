package io.financechain.format;

import io.financechain.v1.AccountSettings;
import java.util.List;

/** The names that a transaction's `given_fields` can hold. */
public final class Given {
  /** The amount of a capture. */
  public static final String CAPTURE_AMOUNT = "legs[0].amount";

  /** The asset of an account being opened. */
  public static final String ASSET = "account.asset";

  /** An account's status. */
  public static final String STATUS = "account.status";

  /** An account's overdraft limit. */
  public static final String OVERDRAFT_LIMIT = "account.overdraft_limit";

  /** An account's owner key. */
  public static final String OWNER_KEY = "account.owner_key";

  /** An account's metadata. */
  public static final String ACCOUNT_METADATA = "account.account_metadata";

  /** The amount of an adjustment. */
  public static final String HOLD_AMOUNT = "hold_after.amount";

  /** The expiry of an adjustment. */
  public static final String HOLD_EXPIRY = "hold_after.expires_in";

  /** Whether the ledger is strict. */
  public static final String STRICT = "ledger_settings.strict";

  /** The end of the ledger's closed periods. */
  public static final String CLOSED_BEFORE = "ledger_settings.closed_before";

  /** What an update can change, in the order in which a transaction lists them. */
  public static final List<String> SETTINGS =
      List.of(STATUS, OVERDRAFT_LIMIT, OWNER_KEY, ACCOUNT_METADATA);

  private Given() {}

  /** Returns the name of a leg's asset. */
  public static String legAsset(int index) {
    return "legs[" + index + "].asset";
  }

  /** Copies the settings that are named from one account to another, and returns the latter. */
  public static AccountSettings.Builder copy(
      List<String> names, AccountSettings from, AccountSettings.Builder to) {
    if (names.contains(STATUS)) {
      to.setStatusValue(from.getStatusValue());
    }
    if (names.contains(OVERDRAFT_LIMIT)) {
      to.setOverdraftLimit(from.getOverdraftLimit());
    }
    if (names.contains(OWNER_KEY)) {
      to.setOwnerKey(from.getOwnerKey());
    }
    if (names.contains(ACCOUNT_METADATA)) {
      to.clearAccountMetadata().putAllAccountMetadata(from.getAccountMetadataMap());
    }
    return to;
  }
}
