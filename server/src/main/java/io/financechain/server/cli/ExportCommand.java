package io.financechain.server.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.financechain.client.LedgerClient;
import io.financechain.client.ProtoValue;
import io.financechain.server.cli.output.CommandException;
import io.financechain.server.cli.output.OutputFile;
import io.financechain.server.cli.output.ProgressLine;
import io.financechain.server.json.Json;
import io.financechain.v1.Checkpoint;
import io.financechain.v1.Ledger;
import io.financechain.v1.Transaction;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** `financechain export`. */
@Command(
    name = "export",
    description =
        "Writes a running server's journal as JSON Lines, up to a signed checkpoint, for 'verify'.")
final class ExportCommand implements Runnable {
  @Spec CommandSpec spec;

  @Option(names = "--out", required = true, paramLabel = "FILE", description = "Where to write it.")
  Path out;

  @Mixin WitnessedOption witnessed;
  @Mixin ClientOptions client;

  @Override
  public void run() {
    Checkpoint checkpoint =
        client.call(ledger -> OutputFile.write(out, file -> export(ledger, file)));
    if (client.json) {
      spec.commandLine().getOut().println(Json.print(checkpoint));
    } else {
      spec.commandLine()
          .getErr()
          .println(
              "Exported "
                  + checkpoint.getSize()
                  + " transactions to "
                  + out
                  + ", signed by "
                  + checkpoint.getVerifierKey());
    }
  }

  private Checkpoint export(LedgerClient ledger, OutputStream file) throws IOException {
    Ledger which = ledger.ledger();
    if (which.getAccountPrefixesCount() > 0) {
      throw new CommandException("an export needs a token that is not limited to some accounts");
    }
    Checkpoint checkpoint = witnessed.checkpoint(ledger);
    Writer lines = new BufferedWriter(new OutputStreamWriter(file, UTF_8));
    lines.append(Json.print(which.getHeader())).append('\n');
    try (ProgressLine progress =
            new ProgressLine(
                spec.commandLine().getErr(),
                "Exported %d of " + checkpoint.getSize() + " transactions");
        LedgerClient pinned = client.pinnedTo(which.getLedgerId());
        Stream<Transaction> all = pinned.watch(0).map(ProtoValue::proto)) {
      Iterator<Transaction> journal = all.iterator();
      for (long sequence = 1; sequence <= checkpoint.getSize(); sequence++) {
        lines.append(Json.print(journal.next())).append('\n');
        progress.accept(sequence);
      }
    }
    if (!ledger.ledger().getLedgerId().equals(which.getLedgerId())) {
      throw new CommandException("the ledger was reset during the export");
    }
    lines.append(Json.print(checkpoint)).append('\n').flush();
    return checkpoint;
  }
}
