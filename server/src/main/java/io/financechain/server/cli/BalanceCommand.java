package io.financechain.server.cli;

import io.financechain.client.LedgerClient;
import io.financechain.server.cli.output.Table;
import io.financechain.server.cli.output.Terminal;
import io.financechain.v1.Balance;
import java.time.Instant;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** `financechain balance`. */
@Command(name = "balance", description = "Shows what an account holds.")
final class BalanceCommand implements Runnable {
  @Spec CommandSpec spec;

  @Parameters(paramLabel = "ACCOUNT", description = "The account.")
  String account;

  @Option(
      names = "--at",
      converter = Converters.Time.class,
      paramLabel = "DATE",
      description =
          "As of the end of a day, such as 2026-01-31, or of a time such as 2026-01-31T12:00:00+01:00.")
  Converters.@Nullable Span at;

  @Option(
      names = "--effective-at",
      converter = Converters.Time.class,
      paramLabel = "DATE",
      description = "Only what is booked up to that day or time. With --at, as it was known then.")
  Converters.@Nullable Span effectiveAt;

  @Mixin ZoneOption days;
  @Mixin ClientOptions client;

  @Override
  public void run() {
    Balance balance = client.call(this::read);
    if (client.json) {
      spec.commandLine().getOut().println(Terminal.json(balance));
      return;
    }
    Table table = new Table("ACCOUNT", " BALANCE", " HELD", " AVAILABLE", "ASSET");
    table.add(
        account,
        balance.getBalance(),
        balance.getHeld(),
        balance.getAvailable(),
        balance.getAsset());
    table.print(spec.commandLine().getOut());
  }

  private Balance read(LedgerClient ledger) {
    Instant known = at == null ? null : at.last(days.zone);
    if (effectiveAt == null) {
      return (known == null ? ledger.balance(account) : ledger.balance(account, known)).proto();
    }
    Instant date = effectiveAt.last(days.zone);
    return (known == null
            ? ledger.bookedBalance(account, date)
            : ledger.bookedBalance(account, date, known))
        .proto();
  }
}
