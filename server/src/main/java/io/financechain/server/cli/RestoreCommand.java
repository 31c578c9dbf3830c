package io.financechain.server.cli;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.financechain.format.VerificationException;
import io.financechain.format.VerifierKey;
import io.financechain.server.app.KeyFiles;
import io.financechain.server.app.ServerKey;
import io.financechain.server.audit.Audit;
import io.financechain.server.audit.backup.Restore;
import io.financechain.server.audit.backup.Until;
import io.financechain.server.cli.output.AuditReports;
import io.financechain.server.cli.output.CommandException;
import io.financechain.server.cli.output.ProgressLine;
import io.financechain.server.engine.Ledgers;
import io.financechain.server.files.Disk;
import io.financechain.server.files.FileException;
import io.financechain.server.ledger.Names;
import io.financechain.server.refusal.Refusal;
import io.financechain.server.store.folder.DataFolder;
import io.financechain.server.store.folder.LedgerFolder;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** `financechain restore`. */
@Command(
    name = "restore",
    description =
        "Builds a data folder from a backup or a copy, and audits every transaction on the way.")
final class RestoreCommand implements Runnable {
  @Spec CommandSpec spec;

  @Parameters(
      paramLabel = "FILE|DIR",
      description = "A backup; or the folder of a stopped 'follow' or server.")
  Path backup;

  @Option(
      names = "--data",
      required = true,
      paramLabel = "DIR",
      description = "A new or empty folder.")
  Path data;

  @Option(
      names = "--key",
      converter = Converters.Key.class,
      paramLabel = "VERIFIER_KEY",
      description = "The key that must have signed it. Default: the one that it names")
  @Nullable VerifierKey key;

  @Option(
      names = "--until",
      converter = Converters.SequenceOrTime.class,
      paramLabel = "SEQUENCE|TIME",
      description =
          "The last transaction to keep, by its sequence or by a time such as 2026-01-31T12:00:00Z. All refusals are kept.")
  @Nullable Until until;

  @Option(
      names = "--ledger",
      defaultValue = Ledgers.DEFAULT,
      paramLabel = "NAME",
      description = "The ledger in that folder. Default: default")
  String ledger;

  @Option(
      names = "--add",
      description = "Add the ledger to a stopped server's folder that has others.")
  boolean add;

  @Override
  public void run() {
    boolean existed = Files.exists(data);
    boolean hasOthers = existed && !contents().isEmpty();
    if (hasOthers && !(add && Files.isDirectory(data.resolve("ledgers")))) {
      throw new CommandException(
          data
              + " is not empty, and a restore overwrites nothing; --add puts a ledger beside those of a data folder");
    }
    Restore.Result restored = restore(existed, hasOthers);
    spec.commandLine().getOut().println(AuditReports.text(restored.report(), null));
    PrintWriter err = spec.commandLine().getErr();
    err.println(
        "Restored to "
            + data
            + ". Whatever the ledger did after "
            + (until == null && !Files.isDirectory(backup)
                ? "this backup"
                : "transaction " + restored.report().tree().size())
            + " is rolled back, as 'verify --since' will report.");
    if (restored.verifierKey() != null && restored.signedSize() < restored.report().tree().size()) {
      err.println(
          "Warning: the server's signature covers only the first "
              + restored.signedSize()
              + " transactions.");
    }
    Path keyFile = data.resolve(DataFolder.SIGNING_KEY);
    if (!Files.exists(keyFile)) {
      err.println(
          "Warning: a backup has no signing key. Copy that of "
              + requireNonNullElse(restored.verifierKey(), "the old server")
              + " to "
              + keyFile
              + ", or pass it as --signing-key; otherwise the server makes a new one.");
    } else if (restored.verifierKey() != null
        && !VerifierKey.of(KeyFiles.read(keyFile)).toString().equals(restored.verifierKey())) {
      err.println(
          "Warning: the backup was signed by "
              + restored.verifierKey()
              + ". From now on this folder's key signs the ledger, and auditors need that.");
    }
  }

  private Restore.Result restore(boolean existed, boolean hasOthers) {
    boolean isFolder = Files.isDirectory(backup);
    try (InputStream in = isFolder ? null : new BufferedInputStream(Files.newInputStream(backup));
        DataFolder source = isFolder ? DataFolder.openToRead(backup) : null;
        DataFolder folder = DataFolder.open(data);
        ProgressLine progress =
            new ProgressLine(spec.commandLine().getErr(), "Restored %d transactions")) {
      try {
        Restore restore =
            new Restore(
                folder,
                key == null ? null : key.toString(),
                requireNonNullElse(until, Until.END),
                new Audit(null, progress));
        Restore.Result result =
            source == null
                ? restore.fromBackup(requireNonNull(in))
                : restore.fromFolder(ledgerOf(source), ledger);
        if (!hasOthers && result.verifierKey() != null) {
          ServerKey.note(folder, result.verifierKey());
        }
        return result;
      } catch (VerificationException | IOException | FileException e) {
        if (!hasOthers) {
          for (Path made : existed ? contents() : List.of(data)) {
            Disk.deleteTree(made);
          }
        }
        throw new CommandException("not restored: " + e.getMessage(), e);
      }
    } catch (IOException e) {
      throw new FileException("cannot restore " + backup, e);
    }
  }

  private LedgerFolder ledgerOf(DataFolder source) throws VerificationException {
    if (!Names.isPlain(ledger) || !source.ledger(ledger).exists()) {
      throw new VerificationException(
          backup
              + " has no ledger "
              + Refusal.quote(ledger)
              + "; --ledger names one of "
              + source.found());
    }
    return source.ledger(ledger);
  }

  /** A new file system has lost+found at its root, and is empty all the same. */
  private List<Path> contents() {
    try (Stream<Path> files = Files.list(data)) {
      return files.filter(file -> !file.endsWith("lost+found")).toList();
    } catch (IOException e) {
      throw new FileException("cannot use " + data + " as a data folder", e);
    }
  }
}
