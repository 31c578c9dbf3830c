package io.financechain.server.cli;

import io.financechain.format.SigningKey;
import io.financechain.format.VerifierKey;
import io.financechain.server.app.KeyFiles;
import java.nio.file.Path;
import java.util.Base64;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** `financechain keygen`. */
@Command(
    name = "keygen",
    description =
        "Makes an Ed25519 key, for 'serve --signing-key' or for an account's owner, and prints its verifier key.")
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
    SigningKey key = KeyFiles.create(out);
    spec.commandLine().getOut().println(VerifierKey.of(key));
    spec.commandLine()
        .getErr()
        .println(
            "The line above is its verifier key. As an owner_key it is "
                + Base64.getEncoder().encodeToString(key.publicKey().toByteArray()));
  }
}
