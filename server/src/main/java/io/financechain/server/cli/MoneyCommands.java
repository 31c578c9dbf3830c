package io.financechain.server.cli;

import io.financechain.client.Write;
import io.financechain.server.app.KeyFiles;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** `financechain deposit`, `withdraw` and `transfer`. */
final class MoneyCommands {
  private static final String AMOUNT = "A decimal such as 10.50.";

  private static final String OR_ALL =
      "A decimal such as 10.50, or 'all' for all that is available.";

  private MoneyCommands() {}

  /** What the three share. */
  abstract static class Writing implements Runnable {
    @Mixin BookingDate date;
    @Mixin WriteOptions options;

    abstract Write write();

    @Override
    public void run() {
      options.submit(date.of(write()));
    }
  }

  /** What the two that debit an account share. */
  abstract static class Debiting extends Writing {
    @Option(
        names = "--owner-key",
        paramLabel = "FILE",
        description = "Sign with the debited account's owner key, as 'keygen' writes it.")
    @Nullable Path ownerKey;

    @Option(names = "--up-to", description = "Move what is available, and AMOUNT at most.")
    boolean upTo;

    /** Takes the write for an amount, and the one for all that is available. */
    Write debit(String origin, String amount, Function<BigDecimal, Write> ofAmount, Write ofAll) {
      Write asked = amount.equals("all") ? ofAll : ofAmount.apply(options.amount(amount));
      Write write = upTo ? asked.upTo() : asked;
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

    @Parameters(index = "1", paramLabel = "AMOUNT", description = OR_ALL)
    String amount;

    @Override
    Write write() {
      return debit(
          account, amount, most -> Write.withdraw(account, most), Write.withdrawAll(account));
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

    @Parameters(index = "2", paramLabel = "AMOUNT", description = OR_ALL)
    String amount;

    @Option(
        names = "--fallback",
        paramLabel = "ACCOUNT",
        description = "Pays what FROM cannot. Repeat it for more, in order.")
    List<String> fallbacks = new ArrayList<>();

    @Override
    Write write() {
      Write write =
          debit(from, amount, most -> Write.transfer(from, to, most), Write.transferAll(from, to));
      return fallbacks.isEmpty() ? write : write.fallingBackOn(fallbacks.toArray(String[]::new));
    }
  }
}
