package io.financechain.server.cli;

import io.financechain.client.LedgerException;
import io.financechain.client.OutcomeUnknownException;
import io.financechain.server.importer.BadFileException;
import io.financechain.server.importer.CheckedFile;
import io.financechain.server.importer.Mark;
import io.financechain.server.importer.Posting;
import io.financechain.server.importer.RefusedRows;
import io.financechain.server.importer.TextCopy;
import io.financechain.server.json.Json;
import io.financechain.server.store.StorageException;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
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

  @Option(names = "--dry-run", description = "Only check the file. It needs no server.")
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
      converter = Converters.DecimalMark.class,
      paramLabel = "MARK",
      description = "point or comma, for a file whose amounts leave it open, as 1,234 does.")
  @Nullable Mark decimal;

  @Option(
      names = "--refused",
      paramLabel = "FILE",
      description = "Where refused rows go. Default: beside FILE, with .refused in its name")
  @Nullable Path refused;

  @Mixin ClientOptions client;

  @Override
  public Integer call() {
    PrintWriter err = spec.commandLine().getErr();
    try (ScratchFolder scratch = new ScratchFolder(null)) {
      CheckedFile checked;
      try (ProgressLine progress = new ProgressLine(err, "Checked %d rows")) {
        checked =
            CheckedFile.of(TextCopy.of(file, encoding, scratch.path()), decimal, runId, progress);
      }
      checked.notes().forEach(note -> err.println(Terminal.safe(note)));
      return dryRun ? describe(checked) : post(checked, err);
    } catch (BadFileException e) {
      e.problems().forEach(problem -> err.println(Terminal.safe(file + ": " + problem)));
      throw new CommandException("nothing was imported", e);
    } catch (IOException e) {
      throw new StorageException("cannot import " + file, e);
    }
  }

  private int describe(CheckedFile checked) {
    spec.commandLine()
        .getOut()
        .println(
            client.json
                ? "{\"rows\":"
                    + checked.rows()
                    + ",\"dry_run\":true,\"sum\":\""
                    + checked.sum().toPlainString()
                    + "\"}"
                : checked.rows()
                    + (checked.rows() == 1 ? " row is" : " rows are")
                    + " well formed, and the amounts add up to "
                    + checked.sum().toPlainString()
                    + ". Nothing was posted.");
    return 0;
  }

  private int post(CheckedFile checked, PrintWriter err) throws IOException {
    try (RefusedRows rejects = new RefusedRows(checked, refused, file);
        ProgressLine progress = new ProgressLine(err, "Posted %d of " + checked.rows() + " rows")) {
      Posting posting = new Posting(checked, rejects, progress);
      client.callPatiently(
          ledger -> {
            try {
              posting.run(ledger);
              return true;
            } catch (LedgerException | IOException e) {
              throw new CommandException(
                  "the import stopped after "
                      + posting.done()
                      + " of "
                      + checked.rows()
                      + " rows; run it again, and no row is posted twice. The cause: "
                      + cause(e),
                  e);
            }
          });
      progress.close();
      return report(checked, posting, rejects.finish(), err);
    }
  }

  private int report(
      CheckedFile checked, Posting posting, @Nullable Path rejects, PrintWriter err) {
    spec.commandLine()
        .getOut()
        .println(
            client.json
                ? Terminal.safe(
                    "{\"rows\":%s,\"applied\":%s,\"already_applied\":%s,\"refused\":%s,\"refused_file\":%s}"
                        .formatted(
                            checked.rows(),
                            posting.applied(),
                            posting.alreadyApplied(),
                            posting.refused(),
                            rejects == null ? "null" : Json.quote(rejects.toString())))
                : "%s %s: %s applied, %s already applied, %s refused."
                    .formatted(
                        checked.rows(),
                        checked.rows() == 1 ? "row" : "rows",
                        posting.applied(),
                        posting.alreadyApplied(),
                        posting.refused()));
    if (posting.alreadyApplied() > 0
        && posting.applied() == 0
        && checked.rowsWithOwnKeys() < checked.rows()) {
      err.println("To post the same file once more, as for another month, give it a new --run-id.");
    }
    if (rejects == null) {
      return 0;
    }
    posting.firstRefusals().forEach(refusal -> err.println(Terminal.safe(file + ": " + refusal)));
    err.println(
        "The refused rows are in "
            + rejects
            + ", with their reasons. Mend them there, and import that file.");
    err.println(
        "Warning: do not edit "
            + file
            + " and run it again. An edited file is a new one, and its rows without a key would be posted twice.");
    return 1;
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
