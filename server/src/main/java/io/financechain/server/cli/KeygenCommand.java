package io.financechain.server.cli;

import io.financechain.format.VerifierKey;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** `financechain keygen`. */
@Command(
    name = "keygen",
    description = "Makes an Ed25519 key for 'serve --signing-key', and prints its verifier key.")
final class KeygenCommand implements Runnable {
  @Spec CommandSpec spec;

  @Option(
      names = "--out",
      required = true,
      paramLabel = "FILE",
      description = "Where to write it, readable by you alone. The file must not exist.")
  Path out;

  @Override
  public void run() {
    spec.commandLine().getOut().println(VerifierKey.of(KeyFiles.create(out)));
  }
}
