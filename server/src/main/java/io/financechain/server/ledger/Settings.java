package io.financechain.server.ledger;

import static com.google.common.base.Preconditions.checkArgument;

import com.google.protobuf.ByteString;
import io.financechain.v1.AccountSettings;
import io.financechain.v1.AccountStatus;
import java.math.BigDecimal;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** What an account may do. */
public record Settings(
    AccountStatus status,
    BigDecimal overdraftLimit,
    ByteString ownerKey,
    Map<String, String> metadata) {
  /** Accounts that a credit opened share these, by scale. */
  private static final List<Settings> DEFAULTS =
      IntStream.rangeClosed(0, Assets.MAX_SCALE)
          .mapToObj(
              scale ->
                  new Settings(
                      AccountStatus.ACTIVE, Amounts.zero(scale), ByteString.EMPTY, Map.of()))
          .toList();

  public static Settings defaults(int scale) {
    checkArgument(scale >= 0 && scale < DEFAULTS.size(), "no asset has the scale %s", scale);
    return DEFAULTS.get(scale);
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
