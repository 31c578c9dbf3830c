package io.financechain.server.ledger;

import com.google.protobuf.ByteString;
import io.financechain.v1.AccountSettings;
import io.financechain.v1.AccountStatus;
import java.math.BigDecimal;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** What an account may do. */
public record Settings(
    AccountStatus status,
    BigDecimal overdraftLimit,
    ByteString ownerKey,
    Map<String, String> metadata) {
  /** Accounts that a credit opened share these, by scale. */
  private static final Map<Integer, Settings> DEFAULTS = new ConcurrentHashMap<>();

  public static Settings defaults(int scale) {
    return DEFAULTS.computeIfAbsent(
        scale,
        digits ->
            new Settings(AccountStatus.ACTIVE, Amounts.zero(digits), ByteString.EMPTY, Map.of()));
  }

  public static Settings of(AccountSettings settings) {
    return new Settings(
        settings.getStatus(),
        new BigDecimal(settings.getOverdraftLimit()),
        settings.getOwnerKey(),
        Map.copyOf(settings.getAccountMetadataMap()));
  }

  /** Returns these as a message that names no account. */
  public AccountSettings.Builder toMessage() {
    return AccountSettings.newBuilder()
        .setStatus(status)
        .setOverdraftLimit(overdraftLimit.toPlainString())
        .setOwnerKey(ownerKey)
        .putAllAccountMetadata(metadata);
  }
}
