package io.financechain.server.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.financechain.server.Cli;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import picocli.CommandLine;

class HelpPageTest {
  private static Stream<CommandLine> all(CommandLine command) {
    return Stream.concat(
        Stream.of(command), command.getSubcommands().values().stream().flatMap(HelpPageTest::all));
  }

  @Test
  void everyCommandHasAnExampleThatParses() {
    assertThat(all(Main.commandLine(Map.of())))
        .hasSizeGreaterThan(60)
        .allSatisfy(
            command ->
                assertThat(HelpPage.examples(command.getCommandSpec()))
                    .as(command.getCommandName())
                    .isNotEmpty()
                    .allSatisfy(
                        example -> {
                          String[] words = example.split(" ", -1);
                          assertThat(
                                  Main.commandLine(Map.of(), words)
                                      .parseArgs(words)
                                      .hasSubcommand())
                              .isTrue();
                        }));
  }

  @Test
  void theExampleAndItsOwnFlagsComeBeforeThoseOfTheConnection() {
    assertThat(Cli.run("hold", "place", "--help").out())
        .containsSubsequence(
            "Usage: financechain hold place",
            "Example:\n  financechain hold place alice",
            "FROM",
            "Flags:",
            "--expires-in",
            "--json",
            "Connection flags:",
            "--server",
            "--tls-ca");
    assertThat(Cli.run("keygen", "--help").out()).contains("--out").doesNotContain("Connection");
  }
}
