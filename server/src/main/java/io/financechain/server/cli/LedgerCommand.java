package io.financechain.server.cli;

import com.google.protobuf.util.Timestamps;
import io.financechain.client.LedgerClient;
import io.financechain.client.ProtoValue;
import io.financechain.client.Seal;
import io.financechain.client.Write;
import io.financechain.server.cli.output.AuditReports;
import io.financechain.server.cli.output.Table;
import io.financechain.server.cli.output.Terminal;
import io.financechain.v1.Ledger;
import io.financechain.v1.NamedLedger;
import java.io.PrintWriter;
import java.time.Instant;
import java.util.List;
import java.util.stream.Collectors;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** `financechain ledger`. */
@Command(
    name = "ledger",
    description =
        "Makes, shows, seals and changes ledgers. Other commands choose one with --ledger.")
final class LedgerCommand {
  @Spec CommandSpec spec;

  enum Switch {
    ON,
    OFF
  }

  @Command(description = "Makes an empty ledger, with its own id, journal, chains and checkpoints.")
  void create(
      @Parameters(paramLabel = "NAME", description = "Of a-z, 0-9, _ and -.") String name,
      @Option(
              names = "--default-asset",
              defaultValue = "",
              paramLabel = "CODE",
              description =
                  "An ISO 4217 code, or CODE:SCALE. Default: that of the ledger 'default'")
          String defaultAsset,
      @Option(
              names = "--replicas",
              defaultValue = "0",
              paramLabel = "N",
              description = "In a cluster, how many nodes keep it. Default: 3")
          int replicas,
      @Option(
              names = "--strict",
              description =
                  "Its accounts must be opened before they are paid, and a leg with one end must say external.")
          boolean strict,
      @Mixin ClientOptions client) {
    print(
        List.of(
            client.<NamedLedger>call(
                server ->
                    strict
                        ? server.admin().createStrictLedger(name, defaultAsset, replicas)
                        : server.admin().createLedger(name, defaultAsset, replicas))),
        client);
  }

  @Command(description = "Lists the ledgers that the token covers.")
  void list(@Mixin ClientOptions client) {
    print(client.call(server -> server.admin().ledgers().toList()), client);
  }

  @Command(
      description =
          "Raises a ledger to the latest API level, for good. Verifiers of version 0.1 cannot check the writes that this allows.")
  void upgrade(@Mixin ClientOptions client) {
    Ledger ledger = client.call(LedgerClient::upgrade);
    spec.commandLine()
        .getOut()
        .println(
            client.json
                ? Terminal.json(ledger)
                : "The ledger has API level " + ledger.getApiLevel() + ".");
  }

  @Command(
      description = "Closes the books before a date, for good: nothing more can be booked there.")
  void close(
      @Option(
              names = "--before",
              required = true,
              converter = Converters.Time.class,
              paramLabel = "DATE",
              description =
                  "The first day or time that stays open, such as 2026-02-01 for January.")
          Converters.Span before,
      @Mixin ZoneOption days,
      @Mixin WriteOptions write) {
    Instant time = before.first(days.zone);
    write.submit(Write.closeBefore(time), receipt -> "It closed the books before " + time + ".");
  }

  @Command(
      description =
          "Records a root over every account, under which each balance can then be proved.")
  void seal(@Mixin ClientOptions client) {
    Seal seal = client.call(LedgerClient::seal);
    PrintWriter out = spec.commandLine().getOut();
    if (client.json) {
      out.println(Terminal.json(seal.proto()));
      return;
    }
    out.println(
        "Transaction %s sealed %s accounts as of %s."
            .formatted(seal.sequence(), seal.accounts(), seal.asOfTime()));
    seal.totals().forEach(total -> out.println(Terminal.safe(AuditReports.text(total))));
  }

  @Command(description = "Shows a ledger's id, size and settings.")
  void show(@Mixin ClientOptions client) {
    client.show(LedgerClient::ledger);
  }

  @Command(
      description =
          "Prints the verifier key, against which proofs are checked. Get it once, and keep it.")
  void key(@Mixin ClientOptions client) {
    client.out().println(Terminal.safe(client.call(LedgerClient::ledger).getVerifierKey()));
  }

  @Command(
      description = "Makes a ledger strict, so that a mistyped payee is an error; or lax again.")
  void strict(
      @Parameters(paramLabel = "SETTING", description = "on or off.") Switch setting,
      @Mixin WriteOptions write) {
    boolean strict = setting == Switch.ON;
    write.submit(
        Write.setStrict(strict), receipt -> "It made the ledger " + (strict ? "strict." : "lax."));
  }

  @Command(description = "Prints a signed checkpoint as JSON, to keep for 'verify --since'.")
  void checkpoint(@Mixin WitnessedOption witnessed, @Mixin ClientOptions client) {
    client.out().println(Terminal.json(client.call(witnessed::checkpoint)));
  }

  @Command(description = "Prints the proof that one checkpoint extends another.")
  void prove(
      @Parameters(paramLabel = "FROM", description = "The size of the earlier.") long from,
      @Parameters(
              paramLabel = "TO",
              arity = "0..1",
              defaultValue = "0",
              description = "That of the later. Default: the latest")
          long to,
      @Mixin ClientOptions client) {
    client.show(ledger -> ledger.proveConsistency(from, to));
  }

  @Command(description = "Lists the seals, newest first.")
  void seals(@Mixin ClientOptions client) {
    client.list(
        ledger -> ledger.seals().map(ProtoValue::proto),
        new Table(" SEQUENCE", "AS OF", " ACCOUNTS", "TOTALS"),
        row ->
            List.of(
                row.getSequence(),
                Timestamps.toString(row.getAsOfTime()),
                row.getAccounts(),
                row.getTotalsList().stream()
                    .map(AuditReports::text)
                    .collect(Collectors.joining("; "))));
  }

  @Command(
      description = "Moves a ledger to the server's archive, and starts an empty one in its place.")
  void reset(
      @Parameters(
              paramLabel = "LEDGER_ID",
              description = "Its id, from 'ledger show', so that no other is reset by mistake.")
          String ledgerId,
      @Mixin ClientOptions client) {
    if (ledgerId.isBlank()) {
      throw new ParameterException(spec.commandLine(), "the LEDGER_ID is empty");
    }
    try (LedgerClient ledger = client.pinnedTo(ledgerId)) {
      client.print(ledger.reset());
    }
  }

  private void print(List<NamedLedger> ledgers, ClientOptions client) {
    PrintWriter out = spec.commandLine().getOut();
    if (client.json) {
      ledgers.forEach(ledger -> out.println(Terminal.json(ledger)));
      return;
    }
    Table table = new Table("NAME", "ID", "DEFAULT ASSET");
    ledgers.forEach(
        ledger -> table.add(ledger.getName(), ledger.getLedgerId(), ledger.getDefaultAsset()));
    table.print(out);
  }
}
