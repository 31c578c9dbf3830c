package io.financechain.server.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.financechain.client.LedgerClient;
import io.financechain.client.LedgerException;
import io.financechain.client.Verifier;
import io.financechain.format.VerificationException;
import io.financechain.format.VerifierKey;
import io.financechain.server.audit.backup.DivergenceException;
import io.financechain.server.cli.output.CommandException;
import io.financechain.server.cli.output.Terminal;
import io.financechain.server.engine.Ledgers;
import io.financechain.server.files.Disk;
import io.financechain.server.json.Json;
import io.financechain.server.ledger.Names;
import io.financechain.v1.Checkpoint;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** `financechain follow`. */
@Command(
    name = "follow",
    description =
        "Keeps an audited copy of a live ledger, which 'serve' can take over. It stops at a fork, a rollback or a broken rule.")
final class FollowCommand implements Runnable {
  @Spec CommandSpec spec;

  @Option(
      names = "--data",
      required = true,
      paramLabel = "DIR",
      description = "The copy's folder, made if missing.")
  Path data;

  @Option(
      names = "--key",
      required = true,
      converter = Converters.Key.class,
      paramLabel = "VERIFIER_KEY",
      description = "The key that must sign all that the server sends.")
  VerifierKey key;

  @Mixin ClientOptions client;

  @Override
  public void run() {
    String ledger = Ledgers.nameOrDefault(client.ledger);
    Names.checkLedger(ledger);
    FollowLoop loop = new FollowLoop(data, ledger, new Verifier(key.toString()));
    UntilStopped.run("follow", () -> follow(loop), loop::stop);
  }

  private void follow(FollowLoop loop) {
    try (LedgerClient server = client.connect()) {
      loop.run(server);
    } catch (DivergenceException e) {
      throw new CommandException("stopped: " + e.getMessage() + ". " + showEvidence(e), e);
    } catch (VerificationException e) {
      throw new CommandException("stopped: " + e.getMessage(), e);
    } catch (LedgerException e) {
      throw client.explained(e);
    }
  }

  /** Prints the evidence and saves it, and returns where. */
  private String showEvidence(DivergenceException divergence) {
    Checkpoint kept = divergence.kept();
    String evidence =
        "{\"valid\":false,\"error\":%s,\"kept_checkpoint\":%s,\"server_message\":%s}"
            .formatted(
                Json.quote(String.valueOf(divergence.getMessage())),
                kept == null ? "null" : Json.print(kept),
                Json.print(divergence.offending()));
    PrintWriter out = spec.commandLine().getOut();
    if (client.json) {
      out.println(Terminal.safe(evidence));
    } else {
      if (kept != null) {
        out.println("The server had signed:");
        kept.getNote().lines().map(Terminal::safe).forEach(out::println);
        out.println();
      }
      out.println("The server has now signed:");
      divergence
          .offending()
          .getCheckpoint()
          .getNote()
          .lines()
          .map(Terminal::safe)
          .forEach(out::println);
    }
    Path file = data.resolve("evidence.json");
    try {
      Disk.replace(file, (evidence + "\n").getBytes(UTF_8));
      return "The copy has none of it, and the evidence is in " + file;
    } catch (IOException e) {
      return "The copy has none of it. The evidence cannot be written to "
          + file
          + ": "
          + e.getMessage();
    }
  }
}
