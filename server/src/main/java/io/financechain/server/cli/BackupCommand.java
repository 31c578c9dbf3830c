package io.financechain.server.cli;

import com.google.protobuf.ByteString;
import io.financechain.client.LedgerClient;
import io.financechain.server.cli.output.OutputFile;
import io.financechain.server.cli.output.ProgressLine;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** `financechain backup`. */
@Command(
    name = "backup",
    description =
        "Writes a backup of a running server's ledger, for 'restore'. It has no signing key and no tokens.")
final class BackupCommand implements Runnable {
  @Spec CommandSpec spec;

  @Option(names = "--out", required = true, paramLabel = "FILE", description = "Where to write it.")
  Path out;

  @Mixin ClientOptions client;

  @Override
  public void run() {
    long bytes = client.call(ledger -> OutputFile.write(out, file -> copy(ledger, file)));
    if (client.json) {
      spec.commandLine().getOut().println("{\"bytes\":\"" + bytes + "\"}");
    } else {
      spec.commandLine()
          .getErr()
          .println(
              "Wrote "
                  + bytes
                  + " bytes to "
                  + out
                  + ". The signing key is not in it: keep a copy of that apart.");
    }
  }

  private long copy(LedgerClient ledger, OutputStream file) throws IOException {
    // Unlike a stream, this is tried at each node until one answers.
    ledger.ledger();
    long bytes = 0;
    try (ProgressLine progress = new ProgressLine(spec.commandLine().getErr(), "Wrote %d MB");
        Stream<ByteString> pieces = ledger.backup()) {
      for (Iterator<ByteString> all = pieces.iterator(); all.hasNext(); ) {
        ByteString piece = all.next();
        piece.writeTo(file);
        bytes += piece.size();
        progress.accept(bytes / 1_000_000);
      }
    }
    return bytes;
  }
}
