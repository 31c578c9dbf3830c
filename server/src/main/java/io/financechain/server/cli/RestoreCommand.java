package io.financechain.server.cli;

import io.financechain.format.VerificationException;
import io.financechain.format.VerifierKey;
import io.financechain.server.app.KeyFiles;
import io.financechain.server.app.ServerKey;
import io.financechain.server.audit.Audit;
import io.financechain.server.audit.backup.Restore;
import io.financechain.server.cli.output.AuditReports;
import io.financechain.server.cli.output.CommandException;
import io.financechain.server.cli.output.ProgressLine;
import io.financechain.server.files.Disk;
import io.financechain.server.files.FileException;
import io.financechain.server.store.folder.DataFolder;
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
    description = "Builds a data folder from a backup, and audits every transaction on the way.")
final class RestoreCommand implements Runnable {
  @Spec CommandSpec spec;

  @Parameters(paramLabel = "FILE", description = "A backup.")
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
            + ". Whatever the ledger did after this backup is rolled back, as 'verify --since' will report.");
    Path keyFile = data.resolve(DataFolder.SIGNING_KEY);
    if (!Files.exists(keyFile)) {
      err.println(
          "Warning: a backup has no signing key. Copy that of "
              + restored.verifierKey()
              + " to "
              + keyFile
              + ", or pass it as --signing-key; otherwise the server makes a new one.");
    } else if (!VerifierKey.of(KeyFiles.read(keyFile)).toString().equals(restored.verifierKey())) {
      err.println(
          "Warning: the backup was signed by "
              + restored.verifierKey()
              + ". From now on this folder's key signs the ledger, and auditors need that.");
    }
  }

  private Restore.Result restore(boolean existed, boolean hasOthers) {
    try (InputStream in = new BufferedInputStream(Files.newInputStream(backup));
        DataFolder folder = DataFolder.open(data);
        ProgressLine progress =
            new ProgressLine(spec.commandLine().getErr(), "Restored %d transactions")) {
      try {
        Restore.Result result =
            Restore.into(
                folder, in, key == null ? null : key.toString(), new Audit(null, progress));
        if (!hasOthers) {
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

  /** A new file system has lost+found at its root, and is empty all the same. */
  private List<Path> contents() {
    try (Stream<Path> files = Files.list(data)) {
      return files.filter(file -> !file.endsWith("lost+found")).toList();
    } catch (IOException e) {
      throw new FileException("cannot use " + data + " as a data folder", e);
    }
  }
}
