package io.financechain.server.cli;

import io.financechain.client.LedgerClient;
import io.financechain.client.Range;
import io.financechain.server.audit.StatementFile;
import io.financechain.v1.Checkpoint;
import java.io.PrintWriter;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** `financechain statement`. */
@Command(
    name = "statement",
    description =
        "Lists an account's transactions, each with its counterparties and the balance after it.")
final class StatementCommand implements Runnable {
  @Spec CommandSpec spec;

  @Parameters(paramLabel = "ACCOUNT", description = "The account.")
  String account;

  @Option(
      names = "--from",
      converter = Converters.Time.class,
      paramLabel = "DATE",
      description =
          "The first day in UTC, such as 2026-01-01; or a time such as 2026-01-01T00:00:00+01:00.")
  Converters.@Nullable Span from;

  @Option(
      names = "--to",
      converter = Converters.Time.class,
      paramLabel = "DATE",
      description = "The last day or time, which is included.")
  Converters.@Nullable Span to;

  @Option(
      names = "--format",
      defaultValue = "table",
      paramLabel = "FORMAT",
      description = "table, csv or json. Default: table")
  StatementLines.Format format;

  @Option(
      names = "--proof",
      paramLabel = "FILE",
      description =
          "Also write these lines with their proofs, for 'verify' to check with no server.")
  @Nullable Path proof;

  @Mixin ClientOptions client;

  @Override
  public void run() {
    if (from != null && to != null && to.last().isBefore(from.first())) {
      throw new ParameterException(spec.commandLine(), "--to is before --from");
    }
    client.call(
        ledger -> {
          // Asked first, so that an unknown account is told before anything is printed.
          String asset = ledger.balance(account).asset();
          Checkpoint checkpoint = ledger.checkpoint();
          if (proof != null) {
            writeProof(ledger, checkpoint, proof);
          }
          StatementLines lines =
              StatementLines.of(
                  client.json ? StatementLines.Format.JSON : format,
                  spec.commandLine().getOut(),
                  account,
                  asset);
          ledger
              .blocks(account, range())
              .takeWhile(block -> block.proto().getSequence() <= checkpoint.getSize())
              .filter(block -> block.height() > 0)
              .forEach(lines::add);
          lines.end();
          return true;
        });
  }

  private Range range() {
    Range range = from == null ? Range.all() : Range.all().from(from.first());
    return to == null ? range : range.before(to.last().plusNanos(1));
  }

  private void writeProof(LedgerClient ledger, Checkpoint checkpoint, Path file) {
    PrintWriter err = spec.commandLine().getErr();
    try (ProgressLine progress = new ProgressLine(err, "Proved %d lines")) {
      OutputFile.write(
          file,
          out -> {
            long blocks =
                StatementFile.write(
                    out,
                    ledger.ledger().getHeader(),
                    checkpoint,
                    ledger.provenBlocks(account, range(), checkpoint).iterator(),
                    progress);
            if (blocks == 0) {
              throw new CommandException(
                  "the account has no transaction in that period, so there is nothing to prove");
            }
            return blocks;
          });
    }
    err.println(
        "Wrote "
            + file
            + ". Check it with: financechain verify "
            + file
            + " --key "
            + checkpoint.getVerifierKey());
  }
}
