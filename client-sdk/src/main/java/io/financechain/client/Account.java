package io.financechain.client;

import com.google.protobuf.ByteString;
import io.financechain.format.Effect;
import io.financechain.v1.AccountStatus;
import java.math.BigDecimal;
import java.util.Map;
import java.util.Optional;

/** An account's balance and settings. */
public final class Account extends ProtoValue<io.financechain.v1.Account> {
  Account(io.financechain.v1.Account proto) {
    super(proto);
  }

  /** Returns the value of a message, as for a test. */
  public static Account of(io.financechain.v1.Account proto) {
    return new Account(proto);
  }

  /** Returns its id. */
  public String id() {
    return proto.getAccountId();
  }

  /** Returns the balance, at its asset's scale. */
  public BigDecimal balance() {
    return Effect.amount(proto.getBalance());
  }

  /** Returns the sum of open holds. */
  public BigDecimal held() {
    return Effect.amount(proto.getHeld());
  }

  /** Returns the balance less what is held. */
  public BigDecimal available() {
    return Effect.amount(proto.getAvailable());
  }

  /** Returns the asset's code. */
  public String asset() {
    return proto.getAsset();
  }

  /** Returns what it may do. */
  public AccountStatus status() {
    return proto.getStatus();
  }

  /** Returns how far below zero the available balance may go. */
  public BigDecimal overdraftLimit() {
    return Effect.amount(proto.getOverdraftLimit());
  }

  /** Returns the public key that must sign its debits, if it has one. */
  public Optional<ByteString> ownerKey() {
    return Optional.of(proto.getOwnerKey()).filter(key -> !key.isEmpty());
  }

  /** Returns the user's own notes on it. */
  public Map<String, String> metadata() {
    return proto.getAccountMetadataMap();
  }

  /** Returns the height of its latest block. */
  public long height() {
    return proto.getHeight();
  }
}
