package io.financechain.server.cli;

import picocli.AutoComplete;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** `financechain completion`. */
@Command(
    name = "completion",
    description =
        "Prints completion for bash and zsh. Use it with: source <(financechain completion)")
final class CompletionCommand implements Runnable {
  @Spec CommandSpec spec;

  @Parameters(
      arity = "0..1",
      defaultValue = "bash",
      paramLabel = "SHELL",
      description = "bash or zsh, which take the same script.")
  Shell shell;

  enum Shell {
    BASH,
    ZSH
  }

  @Override
  public void run() {
    spec.commandLine()
        .getOut()
        .println(AutoComplete.bash(spec.root().name(), spec.root().commandLine()));
  }
}
