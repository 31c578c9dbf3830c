package io.financechain.server.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.google.common.io.Resources;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.reflect.Field;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import picocli.CommandLine;
import picocli.CommandLine.IHelpSectionRenderer;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.UsageMessageSpec;

/**
 * Lays out `--help`: an example and the command's own flags first, and those of the connection
 * apart.
 */
final class HelpPage {
  private HelpPage() {}

  static void layOut(CommandLine command) {
    CommandSpec spec = command.getCommandSpec();
    spec.usageMessage().abbreviateSynopsis(true);
    List<OptionSpec> shown =
        spec.options().stream().filter(flag -> !flag.hidden() && !flag.versionHelp()).toList();
    List<OptionSpec> own = shown.stream().filter(flag -> !isShared(flag)).toList();
    List<OptionSpec> shared =
        shown.stream().filter(flag -> isShared(flag) && !flag.usageHelp()).toList();
    Map<String, IHelpSectionRenderer> sections = command.getHelpSectionMap();
    sections.put(
        UsageMessageSpec.SECTION_KEY_PARAMETER_LIST_HEADING,
        help ->
            part(
                    "Example",
                    examples(spec).stream()
                        .map(line -> "  financechain " + line + "\n")
                        .collect(Collectors.joining()))
                + (spec.positionalParameters().isEmpty() ? "" : "\n"));
    sections.put(
        UsageMessageSpec.SECTION_KEY_OPTION_LIST,
        help ->
            part("Flags", help.optionListExcludingGroups(own))
                + part("Connection flags", help.optionListExcludingGroups(shared)));
    spec.usageMessage().commandListHeading("%nCommands:%n");
  }

  /** Returns those of a command, or the first few of its subcommands. */
  static List<String> examples(CommandSpec spec) {
    String words = spec.qualifiedName().substring(spec.root().name().length()).strip();
    try {
      return Resources.readLines(requireNonNull(HelpPage.class.getResource("/examples.txt")), UTF_8)
          .stream()
          .filter(line -> words.isEmpty() || (line + " ").startsWith(words + " "))
          .limit(3)
          .toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static boolean isShared(OptionSpec flag) {
    return flag.usageHelp()
        || (flag.userObject() instanceof Field field
            && field.getDeclaringClass() == ClientOptions.class
            && !field.getName().equals("json"));
  }

  private static String part(String heading, String body) {
    return body.isBlank() ? "" : "\n" + heading + ":\n" + body;
  }
}
