package io.financechain.server.cli;

import com.google.common.collect.Maps;
import io.financechain.client.LedgerClient;
import io.financechain.client.LedgerException;
import io.financechain.client.OutcomeUnknownException;
import io.financechain.server.cli.importer.BadFileException;
import io.financechain.server.cli.importer.CheckedFile;
import io.financechain.server.cli.importer.Choices;
import io.financechain.server.cli.importer.Choices.Waiver;
import io.financechain.server.cli.importer.DateFormat;
import io.financechain.server.cli.importer.DecimalMark;
import io.financechain.server.cli.importer.Forecast;
import io.financechain.server.cli.importer.Lookups;
import io.financechain.server.cli.importer.Posting;
import io.financechain.server.cli.importer.Preflight;
import io.financechain.server.cli.importer.RefusedRows;
import io.financechain.server.cli.importer.Tally;
import io.financechain.server.cli.importer.TextCopy;
import io.financechain.server.cli.output.CommandException;
import io.financechain.server.cli.output.ImportReport;
import io.financechain.server.cli.output.ProgressLine;
import io.financechain.server.cli.output.Terminal;
import io.financechain.server.files.FileException;
import io.financechain.server.files.ScratchFolder;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** `financechain import`. */
@Command(
    name = "import",
    description = {
      "Posts the rows of a CSV or JSON Lines file, in order. It checks the whole file first, and running it again posts nothing twice.",
      "Columns: type (deposit, withdraw or transfer), origin, destination, amount; and if you like idempotency_key, asset and metadata."
    })
final class ImportCommand implements Callable<Integer> {
  @Spec CommandSpec spec;

  @Parameters(paramLabel = "FILE", description = "As a spreadsheet or an editor saved it.")
  Path file;

  @Option(
      names = "--dry-run",
      description =
          "Post nothing, and say what a real run would do. With no server, only check the file.")
  boolean dryRun;

  @Option(
      names = "--run-id",
      defaultValue = "",
      paramLabel = "ID",
      description =
          "Under a new id the same file posts again, but for rows with keys of their own.")
  String runId;

  @Option(
      names = "--encoding",
      paramLabel = "NAME",
      description = "Such as windows-1250. Default: Unicode if it is that, else windows-1252")
  @Nullable Charset encoding;

  @Option(
      names = "--decimal",
      converter = Converters.Decimal.class,
      paramLabel = "MARK",
      description = "point or comma, for a file whose amounts leave it open, as 1,234 does.")
  @Nullable DecimalMark decimal;

  @Option(
      names = "--date-column",
      paramLabel = "NAME",
      description = "Book each row under the date in this column. Default: when it is posted")
  @Nullable String dateColumn;

  @Option(
      names = "--date-format",
      converter = Converters.DatePattern.class,
      paramLabel = "PATTERN",
      description = "Such as dd/MM/yyyy, for a file whose dates leave it open, as 01/02/2026 does.")
  @Nullable DateFormat dateFormat;

  @Mixin ZoneOption days;

  @Option(
      names = "--refused",
      paramLabel = "FILE",
      description = "Where refused rows go. Default: beside FILE, with .refused in its name")
  @Nullable Path refused;

  @Option(
      names = "--ignore-column",
      paramLabel = "NAME",
      description = "Take a column for a note, whatever it says. May be repeated.")
  List<String> ignoredColumns = new ArrayList<>();

  @Option(
      names = "--allow-odd-ids",
      description = "Post ids and keys that look mangled, such as #REF! or 100.0.")
  boolean allowOddIds;

  @Option(
      names = "--allow-odd-rows",
      description = "Post rows whose cells may have slipped, as after a comma in 1,200.")
  boolean allowOddRows;

  @Option(
      names = "--ignore-currency",
      description = "Pass over a currency beside an amount or in its heading.")
  boolean ignoreCurrency;

  @Option(names = "--skip-totals", description = "Pass over rows of totals.")
  boolean skipTotals;

  @Option(
      names = "--same-payments",
      description = "Rows that differ from earlier ones only in what is not posted are the same.")
  boolean samePayments;

  @Mixin ClientOptions client;

  @Override
  public Integer call() {
    if (dateColumn == null
        && spec.commandLine().getParseResult().hasMatchedOption("--date-format")) {
      throw new ParameterException(spec.commandLine(), "--date-format needs --date-column");
    }
    try (ScratchFolder scratch = new ScratchFolder(null)) {
      CheckedFile checked;
      try (ProgressLine progress = new ProgressLine(err(), "Checked %d rows")) {
        checked = CheckedFile.of(TextCopy.of(file, encoding, scratch.path()), choices(), progress);
      }
      checked.notes().forEach(this::say);
      if ((dryRun || !checked.doubts().isEmpty()) && !hasServer()) {
        return foresee(checked, Lookups.withoutAServer());
      }
      return client.callPatiently(
          ledger -> {
            try {
              return dryRun ? foresee(checked, Lookups.of(ledger)) : post(checked, ledger);
            } catch (IOException e) {
              throw new FileException("cannot import " + file, e);
            }
          });
    } catch (BadFileException e) {
      throw stop(e.problems(), 0);
    } catch (IOException e) {
      throw new FileException("cannot import " + file, e);
    }
  }

  private Choices choices() {
    Map<Waiver, Boolean> flags =
        Map.of(
            Waiver.ODD_IDS, allowOddIds,
            Waiver.ODD_ROWS, allowOddRows,
            Waiver.CURRENCY, ignoreCurrency,
            Waiver.TOTALS, skipTotals,
            Waiver.CHANGED_CELLS, samePayments);
    return new Choices(
        decimal,
        runId,
        ignoredColumns,
        Set.copyOf(Maps.filterValues(flags, on -> on).keySet()),
        dateColumn == null ? null : new Choices.Dating(dateColumn, dateFormat, days.zone));
  }

  /** A file can be checked with no server and no token, but a wrong token or ledger is a fault. */
  private boolean hasServer() {
    try {
      client.call(LedgerClient::ledger);
      return true;
    } catch (CommandException e) {
      if (!(e.getCause() instanceof LedgerException)) {
        throw e;
      }
      say("The ledger cannot be asked: " + e.getMessage());
      return false;
    }
  }

  private int foresee(CheckedFile checked, Lookups lookups) throws IOException {
    Preflight preflight = new Preflight(checked, lookups);
    List<String> stops = preflight.stops();
    if (!dryRun) {
      throw stop(stops, 0);
    }
    Forecast forecast = new Forecast(checked, lookups, preflight);
    Tally tally = forecast.run();
    sayOfFile(preflight.warnings());
    sayOfFile(tally.warnings());
    sayOfFile(tally.firstRefusals());
    if (!stops.isEmpty()) {
      throw stop(stops, 0);
    }
    print(new ImportReport(checked, tally, client.json).ofDryRun(forecast.limits()));
    forecast.limits().forEach(this::say);
    return tally.refused() == 0 ? 0 : 1;
  }

  private int post(CheckedFile checked, LedgerClient ledger) throws IOException {
    Lookups lookups = Lookups.of(ledger);
    Preflight preflight = new Preflight(checked, lookups);
    List<String> stops = preflight.stops();
    if (!stops.isEmpty()) {
      throw stop(stops, 0);
    }
    sayOfFile(preflight.warnings());
    Tally tally = new Tally();
    try (RefusedRows rejects = new RefusedRows(checked, refused, file)) {
      try (ProgressLine progress =
          new ProgressLine(err(), "Posted %d of " + checked.rows() + " rows")) {
        new Posting(checked, preflight, rejects, ledger, lookups, tally).run(progress);
      } catch (BadFileException e) {
        throw stop(e.problems(), tally.applied());
      } catch (LedgerException | IOException e) {
        throw new CommandException(
            "the import stopped after "
                + tally.done()
                + " of "
                + checked.rows()
                + " rows; run it again as it is, and no row is posted twice. The cause: "
                + cause(e),
            e);
      }
      return report(checked, tally, rejects.finish());
    }
  }

  private int report(CheckedFile checked, Tally tally, @Nullable Path rejects) {
    print(new ImportReport(checked, tally, client.json).ofRun(rejects));
    sayOfFile(tally.warnings());
    if (rejects == null) {
      if (tally.alreadyApplied() > 0
          && tally.applied() == 0
          && checked.rowsWithOwnKeys() < checked.rows()
          && !checked.isDated()
          && checked.doubts().isEmpty()
          && tally.warnings().isEmpty()) {
        say(
            "Only if these are new payments, as for another month, give a new --run-id: it pays them again.");
      }
      return 0;
    }
    sayOfFile(tally.firstRefusals());
    say(
        "The refused rows are in "
            + rejects
            + ", with their reasons. Mend them there, and import that file"
            + (checked.isDated() ? " with the same --date-column." : "."));
    say(
        "Warning: do not edit "
            + file
            + " and run it again"
            + (checked.isDated() ? ", nor run it without --date-column" : "")
            + ". An edited file is a new one, and its rows without a key would be posted twice.");
    return 1;
  }

  private CommandException stop(List<String> causes, long applied) {
    sayOfFile(causes);
    return new CommandException(
        applied == 0
            ? "nothing was imported"
            : "the import stopped after it applied " + applied + " rows");
  }

  private void print(List<String> lines) {
    lines.forEach(line -> spec.commandLine().getOut().println(Terminal.safe(line)));
  }

  private void sayOfFile(List<String> lines) {
    lines.forEach(line -> say(file + ": " + line));
  }

  private void say(String line) {
    err().println(Terminal.safe(line));
  }

  private PrintWriter err() {
    return spec.commandLine().getErr();
  }

  /** The rows' keys come from the file, so advice to resend one of them is beside the point. */
  private static String cause(Exception failure) {
    return String.valueOf(
        (failure instanceof OutcomeUnknownException && failure.getCause() != null
                ? failure.getCause()
                : failure)
            .getMessage());
  }
}
