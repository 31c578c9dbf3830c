package io.financechain.client;

import com.google.protobuf.ByteString;
import com.google.protobuf.FieldMask;
import io.financechain.v1.AccountStatus;
import io.financechain.v1.ErrorReason;
import io.financechain.v1.OpenAccountRequest;
import io.financechain.v1.UpdateAccountRequest;
import java.math.BigDecimal;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The settings with which to open an account, or those to change. It is immutable. */
public final class AccountOptions {
  private static final AccountOptions NONE =
      new AccountOptions(UpdateAccountRequest.getDefaultInstance(), "");

  private final UpdateAccountRequest given;
  private final String asset;

  private AccountOptions(UpdateAccountRequest given, String asset) {
    this.given = given;
    this.asset = asset;
  }

  /** Returns options that set nothing. */
  public static AccountOptions none() {
    return NONE;
  }

  /** Returns these with the asset of a new account. */
  public AccountOptions asset(String code) {
    return new AccountOptions(given, code);
  }

  /** Returns these with a new status for an existing account. */
  public AccountOptions status(AccountStatus status) {
    return with("status", given.toBuilder().setStatus(status));
  }

  /** Returns these with how far below zero the available balance may go. */
  public AccountOptions overdraftLimit(BigDecimal limit) {
    return with("overdraft_limit", given.toBuilder().setOverdraftLimit(Values.text(limit)));
  }

  /** Returns these with the public key that must sign debits. An empty one removes the key. */
  public AccountOptions ownerKey(ByteString publicKey) {
    return with("owner_key", given.toBuilder().setOwnerKey(publicKey));
  }

  /** Returns these with notes that replace all of the account's. */
  public AccountOptions metadata(Map<String, String> metadata) {
    return with(
        "account_metadata",
        given.toBuilder().clearAccountMetadata().putAllAccountMetadata(Values.text(metadata)));
  }

  OpenAccountRequest.Builder opening(String accountId) {
    if (given.getStatusValue() != 0) {
      throw new InvalidRequestException(
          ErrorReason.INVALID_REQUEST, "an account opens as ACTIVE; update it afterwards");
    }
    return OpenAccountRequest.newBuilder()
        .setAccountId(Values.text(accountId))
        .setAsset(asset)
        .setOverdraftLimit(given.getOverdraftLimit())
        .setOwnerKey(given.getOwnerKey())
        .putAllAccountMetadata(given.getAccountMetadataMap());
  }

  UpdateAccountRequest.Builder update(String accountId) {
    if (!asset.isEmpty()) {
      throw new InvalidRequestException(
          ErrorReason.INVALID_REQUEST, "an account's asset cannot be changed");
    }
    return given.toBuilder().setAccountId(Values.text(accountId));
  }

  private AccountOptions with(String field, UpdateAccountRequest.Builder changed) {
    FieldMask.Builder mask = given.getUpdateMask().toBuilder().addPaths(field);
    return new AccountOptions(changed.setUpdateMask(mask).build(), asset);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof AccountOptions that
        && given.equals(that.given)
        && asset.equals(that.asset);
  }

  @Override
  public int hashCode() {
    return given.hashCode();
  }

  @Override
  public String toString() {
    return Values.describe(this, given) + (asset.isEmpty() ? "" : " in " + asset);
  }
}
