package io.financechain.server.cli;

import io.financechain.client.Receipt;
import io.financechain.client.Write;
import io.financechain.server.app.KeyFiles;
import io.financechain.server.cli.output.Table;
import io.financechain.server.cli.output.Terminal;
import java.io.PrintWriter;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** `financechain deposit`, `withdraw` and `transfer`. */
final class MoneyCommands {
  private static final String AMOUNT = "A decimal such as 10.50.";

  private MoneyCommands() {}

  /** What the three share. */
  abstract static class Writing implements Runnable {
    @Spec CommandSpec spec;

    @Option(
        names = "--idempotency-key",
        paramLabel = "KEY",
        description =
            "Under one key it is applied once, however often it is run. Default: a new one")
    @Nullable String key;

    @Option(
        names = "--metadata",
        paramLabel = "KEY=VALUE",
        description = "Kept with the transaction. Repeat the flag for more.")
    Map<String, String> metadata = new HashMap<>();

    @Option(
        names = "--effective-at",
        converter = Converters.Time.class,
        paramLabel = "DATE",
        description = "Book it under the start of that day, or that time. Default: now")
    Converters.@Nullable Span effectiveAt;

    @Mixin ZoneOption days;
    @Mixin ClientOptions client;

    abstract Write write();

    @Override
    public void run() {
      Write undated = write().metadata(metadata);
      Write write =
          effectiveAt == null ? undated : undated.effectiveAt(effectiveAt.first(days.zone));
      Receipt receipt = client.call(ledger -> ledger.submit(key == null ? write : write.key(key)));
      PrintWriter out = spec.commandLine().getOut();
      if (client.json) {
        out.println(Terminal.json(receipt.proto()));
        return;
      }
      out.println(
          "Transaction "
              + receipt.sequence()
              + (receipt.replayed() ? " was already applied" : "")
              + " at "
              + receipt.time());
      Table table = new Table("ACCOUNT", " BALANCE");
      receipt
          .proto()
          .getAccountsList()
          .forEach(account -> table.add(account.getAccountId(), account.getBalance()));
      table.print(out);
    }
  }

  /** What the two that debit an account share. */
  abstract static class Debiting extends Writing {
    @Option(
        names = "--owner-key",
        paramLabel = "FILE",
        description = "Sign with the debited account's owner key, as 'keygen' writes it.")
    @Nullable Path ownerKey;

    Write signed(Write write, String origin) {
      return ownerKey == null ? write : write.signedBy(origin, KeyFiles.read(ownerKey));
    }
  }

  @Command(
      name = "deposit",
      description = "Brings money into an account, which is opened if it is unknown.")
  static final class Deposit extends Writing {
    @Parameters(index = "0", paramLabel = "ACCOUNT", description = "The account to credit.")
    String account;

    @Parameters(
        index = "1",
        paramLabel = "AMOUNT",
        converter = Converters.Amount.class,
        description = AMOUNT)
    BigDecimal amount;

    @Option(
        names = "--asset",
        defaultValue = "",
        paramLabel = "CODE",
        description = "Default: the account's, else the ledger's")
    String asset;

    @Override
    Write write() {
      return Write.deposit(account, amount, asset);
    }
  }

  @Command(name = "withdraw", description = "Takes money out of an account.")
  static final class Withdraw extends Debiting {
    @Parameters(index = "0", paramLabel = "ACCOUNT", description = "The account to debit.")
    String account;

    @Parameters(
        index = "1",
        paramLabel = "AMOUNT",
        converter = Converters.Amount.class,
        description = AMOUNT)
    BigDecimal amount;

    @Override
    Write write() {
      return signed(Write.withdraw(account, amount), account);
    }
  }

  @Command(name = "transfer", description = "Moves money between two accounts.")
  static final class Transfer extends Debiting {
    @Parameters(index = "0", paramLabel = "FROM", description = "The account to debit.")
    String from;

    @Parameters(
        index = "1",
        paramLabel = "TO",
        description = "The account to credit, which is opened if it is unknown.")
    String to;

    @Parameters(
        index = "2",
        paramLabel = "AMOUNT",
        converter = Converters.Amount.class,
        description = AMOUNT)
    BigDecimal amount;

    @Override
    Write write() {
      return signed(Write.transfer(from, to, amount), from);
    }
  }
}
