package io.financechain.server.cli;

import com.google.common.base.Ascii;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.ParameterException;

/** The environment's variables, which stand for flags. An empty one counts as not set. */
record Variables(Map<String, String> environment) implements CommandLine.IDefaultValueProvider {
  /** The flags without which more is allowed, or less is checked. */
  private static final Set<String> GUARDS =
      Set.of(
          "--accounts",
          "--ledgers",
          "--rate",
          "--auth",
          "--jwt-issuer",
          "--jwt-audience",
          "--jwks",
          "--jwt-scope-claim",
          "--tls-cert",
          "--tls-key",
          "--tls-client-ca",
          "--peer-cert",
          "--peer-key",
          "--peer-ca",
          "--tls",
          "--tls-ca",
          "--key",
          "--since",
          "--until",
          "--preview",
          "--up-to",
          "--expires-in",
          "--public-key",
          "--account-prefix",
          "--type",
          "--complete",
          "--witnessed",
          "--witness-policy");

  /** The commands that change a ledger, and have no `--preview`. */
  private static final Set<String> WITHOUT_PREVIEW =
      Set.of(
          "import",
          "transaction batch",
          "account recover-key",
          "ledger reset",
          "ledger seal",
          "ledger upgrade",
          "ledger create");

  /** A guard, and another with which its absence opens nothing. */
  private static final Map<String, String> SUBSTITUTES =
      Map.of(
          "--auth", "--jwt-issuer",
          "--jwt-issuer", "--auth",
          "--jwt-audience", "--auth",
          "--jwks", "--auth",
          "--tls", "--tls-ca");

  @Override
  public @Nullable String defaultValue(ArgSpec argument) {
    if (!(argument instanceof OptionSpec option) || option.usageHelp() || option.versionHelp()) {
      return null;
    }
    return namesFor(option)
        .map(variable -> environment.getOrDefault(variable, ""))
        .filter(value -> !value.isEmpty())
        .findFirst()
        .orElse(null);
  }

  /**
   * Refuses a parsed command in which an empty variable leaves a guard off. That is what a script
   * makes of a value that it failed to get.
   */
  void requireGuards(CommandLine command) {
    for (OptionSpec option : command.getCommandSpec().options()) {
      String flag = option.longestName();
      if (!GUARDS.contains(flag)
          || isGiven(command, flag)
          || isGiven(command, SUBSTITUTES.getOrDefault(flag, flag))) {
        continue;
      }
      String empty = namesFor(option).filter(environment::containsKey).findFirst().orElse(null);
      if (empty != null) {
        throw new ParameterException(
            command,
            empty + " is set but empty; give it a value, or unset it to do without " + flag);
      }
    }
  }

  /** Refuses a command that would write although the environment asks for previews. */
  void requireNoPreview(CommandLine command) {
    String name = command.getCommandSpec().qualifiedName().replaceFirst("^financechain ", "");
    if (WITHOUT_PREVIEW.contains(name)
        && !Ascii.equalsIgnoreCase(
            environment.getOrDefault("FINANCECHAIN_PREVIEW", "false"), "false")) {
      throw new ParameterException(
          command,
          "FINANCECHAIN_PREVIEW is set, and '" + name + "' has no preview; unset it to go ahead");
    }
  }

  private boolean isGiven(CommandLine command, String flag) {
    OptionSpec option = command.getCommandSpec().findOption(flag);
    return option != null
        && (command.getParseResult().hasMatchedOption(option) || defaultValue(option) != null);
  }

  private static Stream<String> namesFor(OptionSpec option) {
    return Stream.of(option.names())
        .filter(flag -> flag.startsWith("--"))
        .map(flag -> "FINANCECHAIN_" + Ascii.toUpperCase(flag.substring(2).replace('-', '_')));
  }
}
