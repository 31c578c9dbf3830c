package io.financechain.server.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.google.protobuf.util.Timestamps;
import io.financechain.client.LedgerClient;
import io.financechain.server.cli.output.AuditReports;
import io.financechain.server.cli.output.OutputFile;
import io.financechain.server.cli.output.Table;
import io.financechain.server.cli.output.Terminal;
import io.financechain.server.json.Json;
import io.financechain.v1.Balance;
import io.financechain.v1.BalanceProof;
import io.financechain.v1.Block;
import io.financechain.v1.Checkpoint;
import java.io.PrintWriter;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.time.Instant;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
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

  @Option(
      names = "--proof",
      paramLabel = "FILE",
      description =
          "Show the balance as of the latest seal, and write its proof, for 'verify' to check with no server.")
  @Nullable Path proof;

  @Option(
      names = "--seal",
      defaultValue = "0",
      paramLabel = "SEQUENCE",
      description = "With --proof: as of this seal.")
  long seal;

  @Mixin WitnessedOption witnessed;
  @Mixin ZoneOption days;
  @Mixin ClientOptions client;

  @Override
  public void run() {
    if (proof == null ? seal != 0 || witnessed.isGiven : at != null || effectiveAt != null) {
      throw new ParameterException(
          spec.commandLine(),
          proof == null
              ? "--seal and --witnessed need --proof FILE"
              : "a proof is as of a seal; leave out --at and --effective-at");
    }
    Balance balance = client.call(proof == null ? this::read : this::prove);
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

  private Balance prove(LedgerClient ledger) {
    Checkpoint checkpoint = witnessed.checkpoint(ledger);
    BalanceProof proved =
        ledger.proveBalance(account, seal, checkpoint.getSize()).toBuilder()
            .setCheckpoint(checkpoint)
            .build();
    OutputFile.write(
        requireNonNull(proof),
        file -> {
          file.write((Json.print(proved) + "\n").getBytes(UTF_8));
          return true;
        });
    PrintWriter err = spec.commandLine().getErr();
    err.println(
        "This is as of "
            + Timestamps.toString(proved.getSeal().getSeal().getAsOfTime())
            + ", by the seal of transaction "
            + proved.getSeal().getSequence()
            + ".");
    err.println(AuditReports.howToCheck(proof, checkpoint));
    Block block = proved.getBlock();
    return Balance.newBuilder()
        .setBalance(block.getBalance())
        .setHeld(block.getHeld())
        .setAvailable(
            new BigDecimal(block.getBalance())
                .subtract(new BigDecimal(block.getHeld()))
                .toPlainString())
        .setAsset(block.getAsset())
        .build();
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
