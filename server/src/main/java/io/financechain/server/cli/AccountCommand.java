package io.financechain.server.cli;

import static java.util.Objects.requireNonNullElse;

import com.google.common.base.Ascii;
import com.google.protobuf.ByteString;
import io.financechain.client.AccountOptions;
import io.financechain.client.AccountQuery;
import io.financechain.client.IdempotencyKeys;
import io.financechain.client.ProtoValue;
import io.financechain.client.Range;
import io.financechain.client.Receipt;
import io.financechain.client.Write;
import io.financechain.server.cli.output.CommandException;
import io.financechain.server.cli.output.Table;
import io.financechain.server.cli.output.Terminal;
import io.financechain.v1.AccountStatus;
import io.financechain.v1.VerifyChainResponse;
import java.math.BigDecimal;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;

/** `financechain account`. */
@Command(name = "account", description = "Opens, changes, shows and lists accounts.")
final class AccountCommand {
  /** The flags of an account's settings. */
  static final class Settings {
    @Option(
        names = "--overdraft-limit",
        paramLabel = "AMOUNT",
        converter = Converters.Amount.class,
        description = "How far below zero it may go.")
    @Nullable BigDecimal overdraftLimit;

    @Option(
        names = "--public-key",
        paramLabel = "KEY",
        converter = Converters.OwnerKey.class,
        description = "The owner key that must sign its debits, as 'keygen' prints it; or none.")
    @Nullable ByteString ownerKey;

    @Option(
        names = "--account-metadata",
        paramLabel = "KEY=VALUE",
        description =
            "The account's own notes, in the place of all that it has. Repeat the flag for more.")
    @Nullable Map<String, String> metadata;

    AccountOptions options() {
      AccountOptions options = AccountOptions.none();
      options = overdraftLimit == null ? options : options.overdraftLimit(overdraftLimit);
      options = ownerKey == null ? options : options.ownerKey(ownerKey);
      return metadata == null ? options : options.metadata(metadata);
    }
  }

  @Command(description = "Opens an account.")
  void open(
      @Parameters(paramLabel = "ACCOUNT", description = "The account.") String account,
      @Option(
              names = "--asset",
              paramLabel = "CODE",
              defaultValue = "",
              description = "Default: the ledger's")
          String asset,
      @Mixin Settings settings,
      @Mixin WriteOptions write) {
    write.submit(Write.openAccount(account, settings.options().asset(asset)));
  }

  @Command(description = "Changes the settings that are given, and no others.")
  void update(
      @Parameters(paramLabel = "ACCOUNT", description = "The account.") String account,
      @Mixin Settings settings,
      @Option(names = "--clear-metadata", description = "Remove the account's own notes.")
          boolean clear,
      @Mixin WriteOptions write) {
    AccountOptions changes =
        clear && settings.metadata == null
            ? settings.options().metadata(Map.of())
            : settings.options();
    if (changes.equals(AccountOptions.none())) {
      throw new ParameterException(
          write.spec.commandLine(), "give a setting to change, such as --overdraft-limit");
    }
    write.submit(Write.updateAccount(account, changes));
  }

  @Command(description = "Stops an account's debits. It still takes credits.")
  void freeze(
      @Parameters(paramLabel = "ACCOUNT", description = "The account.") String account,
      @Mixin WriteOptions write) {
    write.submit(Write.updateAccount(account, AccountOptions.none().status(AccountStatus.FROZEN)));
  }

  @Command(description = "Lets a frozen account pay again.")
  void unfreeze(
      @Parameters(paramLabel = "ACCOUNT", description = "The account.") String account,
      @Mixin WriteOptions write) {
    write.submit(Write.updateAccount(account, AccountOptions.none().status(AccountStatus.ACTIVE)));
  }

  @Command(description = "Closes an account for good. It must have no balance and no open hold.")
  void close(
      @Parameters(paramLabel = "ACCOUNT", description = "The account.") String account,
      @Mixin WriteOptions write) {
    write.submit(Write.updateAccount(account, AccountOptions.none().status(AccountStatus.CLOSED)));
  }

  @Command(description = "Shows an account's balance and settings.")
  void show(
      @Parameters(paramLabel = "ACCOUNT", description = "The account.") String account,
      @Mixin ClientOptions client) {
    client.show(ledger -> ledger.account(account).proto());
  }

  @Command(description = "Lists the accounts that pass all the filters.")
  void list(
      @Option(
              names = "--prefix",
              paramLabel = "PREFIX",
              defaultValue = "",
              description = "Only those whose id starts so.")
          String prefix,
      @Mixin MetadataFilter metadata,
      @Option(
              names = "--asset",
              paramLabel = "CODE",
              defaultValue = "",
              description = "Only those that hold this.")
          String asset,
      @Option(names = "--status", paramLabel = "STATUS", description = "active, frozen or closed.")
          @Nullable AccountStatus status,
      @Mixin ClientOptions client) {
    AccountQuery query = AccountQuery.all().prefix(prefix).asset(asset);
    for (Map.Entry<String, String> pair : metadata.pairs().entrySet()) {
      query = query.metadata(pair.getKey(), pair.getValue());
    }
    AccountQuery whole = status == null ? query : query.status(status);
    client.list(
        ledger -> ledger.findAccounts(whole).map(ProtoValue::proto),
        new Table("ACCOUNT", " BALANCE", " HELD", "ASSET", "STATUS", "METADATA"),
        row ->
            List.of(
                row.getAccountId(),
                row.getBalance(),
                row.getHeld(),
                row.getAsset(),
                Ascii.toLowerCase(row.getStatus().name()),
                Terminal.pairs(row.getAccountMetadataMap())));
  }

  @Command(
      description = "Lists an account's chain, from genesis. 'statement' has its transactions.")
  void blocks(
      @Parameters(paramLabel = "ACCOUNT", description = "The account.") String account,
      @Mixin ClientOptions client) {
    client.list(
        ledger -> ledger.blocks(account, Range.all()).map(ProtoValue::proto),
        new Table(" HEIGHT", " SEQUENCE", " BALANCE", " HELD", "HASH"),
        row ->
            List.of(
                row.getHeight(),
                row.getSequence(),
                row.getBalance(),
                row.getHeld(),
                Base64.getEncoder().encodeToString(row.getHash().toByteArray())));
  }

  @Command(
      description =
          "Has the server compute an account's chain again. That finds damage, not dishonesty.")
  void verify(
      @Parameters(paramLabel = "ACCOUNT", description = "The account.") String account,
      @Mixin ClientOptions client) {
    VerifyChainResponse result = client.call(ledger -> ledger.verifyChain(account));
    client.print(result);
    if (!result.getValid()) {
      throw new CommandException("the chain is damaged: " + result.getFirstBadBlock().getCause());
    }
  }

  @Command(
      name = "recover-key",
      description = "Replaces a lost owner key. Every audit reports that.")
  void recoverKey(
      @Parameters(paramLabel = "ACCOUNT", description = "The account.") String account,
      @Parameters(
              paramLabel = "KEY",
              converter = Converters.OwnerKey.class,
              description = "The new owner key, as 'keygen' prints it.")
          ByteString key,
      @Option(
              names = "--metadata",
              paramLabel = "KEY=VALUE",
              description = "Kept with the transaction, such as the reason.")
          @Nullable Map<String, String> metadata,
      @Mixin ClientOptions client) {
    client.print(
        client.<Receipt>call(
            ledger ->
                ledger.recoverOwnerKey(
                    account, key, IdempotencyKeys.next(), requireNonNullElse(metadata, Map.of()))));
  }
}
