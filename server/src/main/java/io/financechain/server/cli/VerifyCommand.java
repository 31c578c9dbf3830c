package io.financechain.server.cli;

import static java.util.Objects.requireNonNull;

import io.financechain.client.SealedBalance;
import io.financechain.client.StatementSummary;
import io.financechain.client.Verifier;
import io.financechain.format.TreeHead;
import io.financechain.format.VerificationException;
import io.financechain.format.VerifierKey;
import io.financechain.server.app.ProofOptions;
import io.financechain.server.audit.Audit;
import io.financechain.server.audit.ProofFile;
import io.financechain.server.audit.Report;
import io.financechain.server.audit.StatementFile;
import io.financechain.server.cli.output.AuditReports;
import io.financechain.server.cli.output.CommandException;
import io.financechain.server.cli.output.ProgressLine;
import io.financechain.server.cli.output.ProofReports;
import io.financechain.server.engine.Ledgers;
import io.financechain.server.files.FileException;
import io.financechain.server.files.ScratchFolder;
import io.financechain.server.files.TextFiles;
import io.financechain.server.json.Messages;
import io.financechain.server.refusal.Refusal;
import io.financechain.server.refusal.RefusalException;
import io.financechain.server.store.folder.DataFolder;
import io.financechain.server.store.folder.LedgerFolder;
import io.financechain.v1.Checkpoint;
import java.io.BufferedInputStream;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** `financechain verify`. */
@Command(
    name = "verify",
    customSynopsis =
        "financechain verify (FILE --key VERIFIER_KEY [--complete] | --data DIR) [--since CHECKPOINT_FILE] [OPTIONS]",
    description =
        "Audits a whole ledger without a server: replays the rules, and recomputes every hash, balance, signature and the root. Or checks the proof of a statement or of a balance.")
final class VerifyCommand implements Callable<Integer> {
  private static final int MAX_CHECKPOINT_BYTES = 128 * 1024;

  @Spec CommandSpec spec;

  @Parameters(
      arity = "0..1",
      paramLabel = "FILE",
      description = "An export, or the file of 'statement --proof' or 'balance --proof'.")
  @Nullable Path export;

  @Option(
      names = "--key",
      converter = Converters.Key.class,
      paramLabel = "VERIFIER_KEY",
      description = "The server's verifier key itself, not a file.")
  @Nullable VerifierKey key;

  @Option(
      names = "--data",
      paramLabel = "DIR",
      description = "A stopped server's data folder, or a ledger's folder in its archive.")
  @Nullable Path data;

  @Option(
      names = "--ledger",
      defaultValue = Ledgers.DEFAULT,
      paramLabel = "NAME",
      description = "The ledger in that folder. Default: default")
  String ledger;

  @Option(
      names = "--since",
      paramLabel = "CHECKPOINT_FILE",
      description =
          "A checkpoint that you kept, as JSON or as its note. The ledger must still start with it.")
  @Nullable Path since;

  @Option(
      names = "--since-key",
      converter = Converters.Key.class,
      paramLabel = "VERIFIER_KEY",
      description =
          "The key that signed that checkpoint, if the server's has changed. Default: --key")
  @Nullable VerifierKey sinceKey;

  @Option(
      names = "--complete",
      description = "Fail unless the statement shows that no line of its period is missing.")
  boolean complete;

  @Option(
      names = "--witness-policy",
      paramLabel = "FILE",
      description =
          "Fail unless the file's checkpoint has the quorum of cosignatures that this C2SP tlog-policy asks for.")
  @Nullable Path witnessPolicy;

  @Option(
      names = "--scratch",
      paramLabel = "DIR",
      description = "Where to keep a working copy of the ledger. Default: the temporary folder")
  @Nullable Path scratch;

  @Option(names = "--json", description = "Print JSON instead of text.")
  boolean json;

  @Override
  public Integer call() {
    checkUsage();
    PrintWriter out = spec.commandLine().getOut();
    try {
      TreeHead earlier = since == null ? null : readCheckpoint(since);
      out.println(export != null ? checkFile(export, earlier) : audit(earlier, this::auditFolder));
      if (earlier != null && key == null && sinceKey == null) {
        spec.commandLine()
            .getErr()
            .println("That checkpoint's signature was not checked; --key does that.");
      }
      return 0;
    } catch (VerificationException | FileException e) {
      if (json) {
        out.println(AuditReports.failure(String.valueOf(e.getMessage())));
      }
      throw new CommandException("not verified: " + e.getMessage(), e);
    }
  }

  /** FINANCECHAIN_DATA may be set for a server, so only a typed --data conflicts with a file. */
  private void checkUsage() {
    if (export == null
        ? data == null
        : spec.commandLine().getParseResult().hasMatchedOption("--data")) {
      throw new ParameterException(spec.commandLine(), "give either an export FILE or --data DIR");
    }
    if (export == null
        && since == null
        && spec.commandLine().getParseResult().hasMatchedOption("--key")) {
      throw new ParameterException(
          spec.commandLine(),
          "a folder holds no checkpoint, so --key would check nothing; give --since too, or leave it out");
    }
    for (String flag : List.of("--complete", "--witness-policy")) {
      if (export == null && spec.commandLine().getParseResult().hasMatchedOption(flag)) {
        throw new ParameterException(
            spec.commandLine(), flag + " is for a FILE, and would check nothing in a folder");
      }
    }
    if (export != null && key == null) {
      throw new ParameterException(
          spec.commandLine(),
          "a file needs --key: the verifier key as you got it earlier, not as the file gives it");
    }
  }

  /** An audit that keeps its state in a folder. */
  private interface Run {
    Report in(Audit audit, Path work) throws IOException, VerificationException;
  }

  private String audit(@Nullable TreeHead earlier, Run run) throws VerificationException {
    try (ScratchFolder folder = new ScratchFolder(scratch);
        ProgressLine progress =
            new ProgressLine(spec.commandLine().getErr(), "Checked %d transactions")) {
      Report report = run.in(new Audit(earlier, progress), folder.path());
      return json ? AuditReports.json(report) : AuditReports.text(report, earlier);
    } catch (IOException e) {
      throw new FileException("cannot read " + export, e);
    }
  }

  private String checkFile(Path file, @Nullable TreeHead earlier) throws VerificationException {
    Verifier verifier =
        new Verifier(
            requireNonNull(key).toString(),
            witnessPolicy == null ? null : ProofOptions.readPolicy(witnessPolicy));
    try (BufferedInputStream in = new BufferedInputStream(new FileInputStream(file.toFile()))) {
      ProofFile kind = ProofFile.of(in);
      if (complete && kind != ProofFile.STATEMENT) {
        throw new VerificationException(
            "--complete is for the proof of a statement, and this file is none");
      }
      if (earlier != null && kind != ProofFile.EXPORT) {
        throw new ParameterException(
            spec.commandLine(),
            "a "
                + (kind == ProofFile.STATEMENT ? "statement" : "balance's proof")
                + " holds one checkpoint, so --since cannot be checked against it");
      }
      String shown =
          switch (kind) {
            case EXPORT -> audit(earlier, (audit, work) -> audit.ofExport(in, verifier, work));
            case STATEMENT -> checkStatement(in, verifier);
            case BALANCE -> checkBalance(in, verifier);
          };
      return json || witnessPolicy == null
          ? shown
          : shown + System.lineSeparator() + "Its checkpoint has the policy's quorum of witnesses.";
    } catch (IOException e) {
      throw new FileException("cannot read " + file, e);
    }
  }

  private String checkStatement(InputStream file, Verifier verifier)
      throws IOException, VerificationException {
    try (ProgressLine progress =
        new ProgressLine(spec.commandLine().getErr(), "Checked %d lines")) {
      StatementSummary statement = StatementFile.verify(file, verifier, progress);
      if (complete && statement.period().isEmpty()) {
        throw new VerificationException(
            "the statement is not complete: it names no period, so lines may be missing at either end. Ask for one made with 'statement --complete'");
      }
      return json ? ProofReports.json(statement) : ProofReports.text(statement);
    }
  }

  private String checkBalance(InputStream file, Verifier verifier)
      throws IOException, VerificationException {
    SealedBalance balance = verifier.verifyBalance(ProofFile.readBalance(file));
    return json ? ProofReports.json(balance) : ProofReports.text(balance);
  }

  private Report auditFolder(Audit audit, Path work) throws VerificationException {
    Path folder = requireNonNull(data);
    if (DataFolder.isArchived(folder)) {
      return audit.ofFolder(new LedgerFolder(folder), work);
    }
    try (DataFolder stopped = DataFolder.openToRead(folder)) {
      if (!stopped.ledger(ledger).exists()) {
        throw new CommandException(folder + " has no ledger " + Refusal.quote(ledger));
      }
      return audit.ofFolder(stopped.ledger(ledger), work);
    }
  }

  /** Reads a checkpoint as `curl`, `jq -r .note` or an editor saves it. */
  private TreeHead readCheckpoint(Path file) throws VerificationException {
    try (InputStream in = Files.newInputStream(file)) {
      byte[] bytes = in.readNBytes(MAX_CHECKPOINT_BYTES);
      String text =
          new String(bytes, TextFiles.charsetOf(bytes))
              .replace("\ufeff", "")
              .replaceAll("\r\n?", "\n")
              .strip();
      String note =
          text.startsWith("{")
              ? Messages.parse(text, Checkpoint.newBuilder()).getNote()
              : text + "\n";
      VerifierKey signer = sinceKey != null ? sinceKey : key;
      return signer == null ? TreeHead.unverified(note) : TreeHead.open(note, signer);
    } catch (IOException e) {
      throw new FileException("cannot read " + file, e);
    } catch (RefusalException | VerificationException e) {
      throw new VerificationException(file + ": " + e.getMessage());
    }
  }
}
