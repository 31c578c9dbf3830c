package io.financechain.server.cli;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import com.google.protobuf.Timestamp;
import io.financechain.client.Balance;
import io.financechain.client.Block;
import io.financechain.client.LedgerClient;
import io.financechain.client.Range;
import io.financechain.format.VerificationException;
import io.financechain.server.audit.StatementFile;
import io.financechain.server.cli.output.AuditReports;
import io.financechain.server.cli.output.CommandException;
import io.financechain.server.cli.output.Format;
import io.financechain.server.cli.output.OutputFile;
import io.financechain.server.cli.output.ProgressLine;
import io.financechain.server.cli.output.StatementLines;
import io.financechain.v1.Checkpoint;
import io.financechain.v1.StatementLine;
import java.io.PrintWriter;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Iterator;
import java.util.stream.Stream;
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

  @Mixin PeriodOptions period;

  @Option(
      names = "--effective",
      description = "Go by effective dates: the period, the order of the lines and their balances.")
  boolean effective;

  @Option(
      names = "--format",
      defaultValue = "table",
      paramLabel = "FORMAT",
      description = "table, csv or json. Default: table")
  Format format;

  @Option(
      names = "--proof",
      paramLabel = "FILE",
      description =
          "Also write these lines with their proofs, for 'verify' to check with no server.")
  @Nullable Path proof;

  @Option(
      names = "--complete",
      description =
          "Have the proof show that no line of the period is missing. With no --to, the latest seal ends the period.")
  boolean complete;

  @Mixin WitnessedOption witnessed;
  @Mixin ClientOptions client;

  @Override
  public void run() {
    period.check();
    if (!effective && proof == null && (complete || witnessed.isGiven)) {
      throw new ParameterException(
          spec.commandLine(),
          (complete ? "--complete" : "--witnessed")
              + " is about the proof, and needs --proof FILE");
    }
    if (effective && (proof != null || complete || witnessed.isGiven)) {
      throw new ParameterException(
          spec.commandLine(),
          "a proof is of a stretch of the chain, which is in the order of time; leave out --effective or "
              + (complete ? "--complete" : proof != null ? "--proof" : "--witnessed"));
    }
    client.call(
        ledger -> {
          if (effective) {
            printByDate(ledger);
          } else {
            print(ledger);
          }
          return true;
        });
  }

  private void print(LedgerClient ledger) {
    // Asked first, so that an unknown account is told before anything is printed.
    Balance now = ledger.balance(account);
    Checkpoint checkpoint = witnessed.checkpoint(ledger);
    Range range = complete ? proveComplete(ledger, checkpoint) : range();
    Iterator<Block> blocks =
        ledger
            .blocks(account, range)
            .takeWhile(block -> block.proto().getSequence() <= checkpoint.getSize())
            .filter(block -> block.height() > 0)
            .iterator();
    boolean quiet = !blocks.hasNext();
    Block earlier = quiet ? lastBeforePeriod(ledger, checkpoint) : null;
    if (proof != null && !complete) {
      writeProof(
          ledger.statementLines(account, quiet ? rangeOfBalance(earlier) : range, checkpoint));
    }
    StatementLines lines = lines(now.asset());
    if (!quiet) {
      lines.end(addAll(blocks, lines));
      return;
    }
    BigDecimal balance =
        earlier != null ? earlier.balance() : BigDecimal.valueOf(0, now.balance().scale());
    endQuietly(lines, balance);
    if (!client.json && (period.start() != null || period.end() != null)) {
      spec.commandLine().getErr().println(PeriodOptions.BY_POSTING);
    }
    if (proof != null && !complete) {
      spec.commandLine()
          .getErr()
          .println(
              "The proof is of the account's last transaction before the period, which left that balance. Only --complete shows that none followed.");
    }
  }

  private void printByDate(LedgerClient ledger) {
    BookedStatement statement;
    try (ProgressLine progress = new ProgressLine(spec.commandLine().getErr(), "Read %d lines")) {
      statement = BookedStatement.read(ledger, account, period.start(), period.end(), progress);
    }
    StatementLines lines = lines(statement.asset());
    if (statement.transactions().isEmpty()) {
      endQuietly(lines, statement.opening());
    } else {
      lines.end(statement.addTo(lines));
    }
  }

  private Format shown() {
    return client.json ? Format.JSON : format;
  }

  private StatementLines lines(String asset) {
    return StatementLines.of(
        shown(),
        spec.commandLine().getOut(),
        new StatementLines.Title(account, asset, effective, period.zone()));
  }

  private void endQuietly(StatementLines lines, BigDecimal balance) {
    StatementLines.Balances unchanged = new StatementLines.Balances(balance, balance);
    lines.end(unchanged);
    if (shown() == Format.CSV) {
      // A row for this would be taken for a transaction.
      spec.commandLine().getErr().println(StatementLines.NO_LINES + " " + unchanged.sentence());
    }
  }

  private static StatementLines.Balances addAll(Iterator<Block> blocks, StatementLines lines) {
    Block block = blocks.next();
    BigDecimal opening = block.balance().subtract(block.change());
    lines.add(StatementLines.Line.of(block));
    while (blocks.hasNext()) {
      block = blocks.next();
      lines.add(StatementLines.Line.of(block));
    }
    return new StatementLines.Balances(opening, block.balance());
  }

  private @Nullable Block lastBeforePeriod(LedgerClient ledger, Checkpoint checkpoint) {
    Instant start = period.start();
    return start == null
        ? null
        : ledger
            .blocks(account, Range.all().before(start).newestFirst())
            .filter(block -> block.height() > 0)
            .filter(block -> block.proto().getSequence() <= checkpoint.getSize())
            .findFirst()
            .orElse(null);
  }

  /** Returns the moment at which a quiet period's balance came about. */
  private static Range rangeOfBalance(@Nullable Block earlier) {
    if (earlier == null) {
      throw new CommandException(
          "the account has no transaction in or before that period, so there is nothing to prove; leave out --proof");
    }
    return Range.all().from(earlier.time()).before(earlier.time().plusNanos(1));
  }

  private Range range() {
    Instant start = period.start();
    Instant end = period.end();
    Range range = start == null ? Range.all() : Range.all().from(start);
    return end == null ? range : range.before(end);
  }

  /** Writes the proof, and returns its period. */
  private Range proveComplete(LedgerClient ledger, Checkpoint checkpoint) {
    try {
      Timestamp end =
          writeProof(ledger.completeStatementLines(account, range(), checkpoint))
              .getPeriod()
              .getEndTime();
      return range().before(Instant.ofEpochSecond(end.getSeconds(), end.getNanos()));
    } catch (VerificationException e) {
      throw new CommandException(
          e.getMessage()
              + ". Wait for the next seal, or have an admin run 'financechain ledger seal' once the period is over",
          e);
    }
  }

  /** Returns its first line. */
  @CanIgnoreReturnValue
  private StatementLine writeProof(Stream<StatementLine> lines) {
    PrintWriter err = spec.commandLine().getErr();
    StatementLine first;
    try (ProgressLine progress = new ProgressLine(err, "Proved %d lines")) {
      first =
          OutputFile.write(
              requireNonNull(proof), out -> StatementFile.write(out, lines.iterator(), progress));
    }
    err.println(
        AuditReports.howToCheck(proof, first.getCheckpoint()) + (complete ? " --complete" : ""));
    return first;
  }
}
