package io.financechain.server.cli;

import io.financechain.client.LedgerClient;
import io.financechain.client.TrialBalancePage;
import io.financechain.client.TrialBalanceQuery;
import io.financechain.server.cli.output.Format;
import io.financechain.server.cli.output.ProgressLine;
import io.financechain.server.cli.output.TrialBalanceLines;
import java.io.PrintWriter;
import java.time.Instant;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** `financechain trial-balance`. */
@Command(
    name = "trial-balance",
    description =
        "Shows the opening balance, debits, credits and closing balance of each group of accounts, by effective date.")
final class TrialBalanceCommand implements Runnable {
  @Spec CommandSpec spec;

  @Option(
      names = "--prefix",
      defaultValue = "",
      paramLabel = "PREFIX",
      description = "Only accounts whose id starts so.")
  String prefix;

  @Option(
      names = "--depth",
      defaultValue = "0",
      paramLabel = "N",
      description = "Group ids by their first N parts between colons. Default: 0, each by itself")
  int depth;

  @Mixin PeriodOptions period;

  @Option(
      names = "--at",
      converter = Converters.Time.class,
      paramLabel = "DATE",
      description = "As it was known at the end of that day, or at that time. Default: now")
  Converters.@Nullable Span at;

  @Option(
      names = "--format",
      defaultValue = "table",
      paramLabel = "FORMAT",
      description = "table, csv or json. Default: table")
  Format format;

  @Mixin ClientOptions client;

  @Override
  public void run() {
    period.check();
    client.call(
        ledger -> {
          print(ledger);
          return true;
        });
  }

  private void print(LedgerClient ledger) {
    PrintWriter err = spec.commandLine().getErr();
    try (ProgressLine adding = new ProgressLine(err, "Added up %d%% of the journal");
        ProgressLine printing = new ProgressLine(err, "Printed %d rows")) {
      adding.show(0);
      TrialBalancePage page = ClientOptions.await(ledger.trialBalanceAsync(query()));
      adding.wipe();
      TrialBalanceLines lines =
          TrialBalanceLines.of(
              client.json ? Format.JSON : format, spec.commandLine().getOut(), page.sequence());
      long rows = 0;
      while (true) {
        if (page.percentDone() < 100) {
          adding.accept(page.percentDone());
        } else {
          adding.wipe();
          printing.wipe();
          page.rows().forEach(lines::add);
          rows += page.proto().getRowsCount();
          printing.accept(rows);
        }
        if (!page.hasNext()) {
          break;
        }
        page = page.next();
      }
      printing.wipe();
      lines.end();
    }
  }

  private TrialBalanceQuery query() {
    Instant start = period.start();
    Instant end = period.end();
    TrialBalanceQuery query = TrialBalanceQuery.all().prefix(prefix).depth(depth);
    query = start == null ? query : query.from(start);
    query = end == null ? query : query.before(end);
    return at == null ? query : query.knownAt(at.last(period.zone()));
  }
}
