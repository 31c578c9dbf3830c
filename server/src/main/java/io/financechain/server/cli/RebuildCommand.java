package io.financechain.server.cli;

import io.financechain.format.VerificationException;
import io.financechain.server.audit.Audit;
import io.financechain.server.audit.backup.Rebuild;
import io.financechain.server.cli.output.AuditReports;
import io.financechain.server.cli.output.CommandException;
import io.financechain.server.cli.output.ProgressLine;
import io.financechain.server.engine.Ledgers;
import io.financechain.server.ledger.Names;
import io.financechain.server.refusal.Refusal;
import io.financechain.server.store.database.StorageException;
import io.financechain.server.store.folder.DataFolder;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** `financechain rebuild`. */
@Command(
    name = "rebuild",
    description =
        "Makes a stopped ledger's balances and indexes anew from its journal. The old files move to the archive.")
final class RebuildCommand implements Runnable {
  @Spec CommandSpec spec;

  @Option(
      names = "--data",
      required = true,
      paramLabel = "DIR",
      description = "A stopped server's data folder.")
  Path data;

  @Option(
      names = "--ledger",
      defaultValue = Ledgers.DEFAULT,
      paramLabel = "NAME",
      description = "The ledger in that folder. Default: default")
  String ledger;

  @Option(
      names = "--force",
      description = "Go on even if remembered refusals, or acknowledged transactions, may be lost.")
  boolean force;

  @Override
  public void run() {
    PrintWriter err = spec.commandLine().getErr();
    if (!Names.isPlain(ledger) || !Files.isDirectory(data.resolve("ledgers").resolve(ledger))) {
      throw new CommandException(data + " has no ledger " + Refusal.quote(ledger));
    }
    Rebuild.Result rebuilt;
    try (DataFolder folder = DataFolder.open(data);
        ProgressLine progress = new ProgressLine(err, "Rebuilt %d transactions")) {
      rebuilt = Rebuild.of(folder, ledger, force, new Audit(null, progress));
    } catch (VerificationException | StorageException e) {
      throw new CommandException("not rebuilt: " + e.getMessage(), e);
    }
    spec.commandLine().getOut().println(AuditReports.text(rebuilt.report(), null));
    rebuilt.warnings().forEach(warning -> err.println("Warning: " + warning));
    err.println("Rebuilt. The old files are in " + data.resolve(rebuilt.archivedAs()));
  }
}
