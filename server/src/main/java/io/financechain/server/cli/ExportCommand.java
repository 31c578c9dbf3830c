package io.financechain.server.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.financechain.server.json.Json;
import io.financechain.v1.Checkpoint;
import io.financechain.v1.GetCheckpointRequest;
import io.financechain.v1.GetLedgerRequest;
import io.financechain.v1.Header;
import io.financechain.v1.LedgerServiceGrpc;
import io.financechain.v1.LedgerServiceGrpc.LedgerServiceBlockingStub;
import io.financechain.v1.Transaction;
import io.financechain.v1.WatchRequest;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.concurrent.TimeUnit;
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
  private static final long ANSWER_SECONDS = 30;

  @Spec CommandSpec spec;

  @Option(names = "--out", required = true, paramLabel = "FILE", description = "Where to write it.")
  Path out;

  @Mixin ClientOptions client;

  @Override
  public void run() {
    Checkpoint checkpoint =
        client.call(
            channel ->
                OutputFile.write(
                    out, file -> export(LedgerServiceGrpc.newBlockingStub(channel), file)));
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

  private Checkpoint export(LedgerServiceBlockingStub service, OutputStream file)
      throws IOException {
    LedgerServiceBlockingStub brief = service.withDeadlineAfter(ANSWER_SECONDS, TimeUnit.SECONDS);
    Header header =
        brief.getLedger(GetLedgerRequest.newBuilder().setLedger(client.ledger).build()).getHeader();
    Checkpoint checkpoint =
        brief.getCheckpoint(GetCheckpointRequest.newBuilder().setLedger(client.ledger).build());
    if (!brief
        .getLedger(GetLedgerRequest.newBuilder().setLedger(client.ledger).build())
        .getHeader()
        .equals(header)) {
      throw new CommandException("the ledger was reset during the export");
    }
    Iterator<Transaction> journal =
        service.watch(
            WatchRequest.newBuilder()
                .setLedger(client.ledger)
                .setExpectedLedgerId(header.getLedgerId())
                .build());
    Writer lines = new BufferedWriter(new OutputStreamWriter(file, UTF_8));
    lines.append(Json.print(header)).append('\n');
    try (ProgressLine progress =
        new ProgressLine(
            spec.commandLine().getErr(),
            "Exported %d of " + checkpoint.getSize() + " transactions")) {
      for (long sequence = 1; sequence <= checkpoint.getSize(); sequence++) {
        lines.append(Json.print(journal.next())).append('\n');
        progress.accept(sequence);
      }
    }
    lines.append(Json.print(checkpoint)).append('\n').flush();
    return checkpoint;
  }
}
