package io.financechain.compat;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.base.Ascii;
import com.google.common.base.Splitter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The released command line works against this server, and this one takes what that took. */
class CommandLineTest {
  private static final Pattern LINE = Pattern.compile("(.+) -> (\\d) (.+)");
  private static final Pattern COMPLETION =
      Pattern.compile(
          "function _picocli_financechain_(\\w+)\\(\\).*?flag_opts=\"(.*?)\".*?arg_opts=\"(.*?)\"",
          Pattern.DOTALL);

  @TempDir static Path folder;
  private static Together<Map<String, List<String>>> flags;

  @BeforeAll
  static void readTheFlagsOfEachCommand() throws Exception {
    flags =
        Together.run(
            build -> {
              Map<String, List<String>> all = new TreeMap<>();
              for (Matcher found = COMPLETION.matcher(build.run(folder, "completion"));
                  found.find(); ) {
                all.put(
                    found.group(1).replace('_', ' '),
                    Splitter.on(' ')
                        .omitEmptyStrings()
                        .splitToList((found.group(2) + " " + found.group(3)).replace("'", "")));
              }
              return all;
            });
  }

  @Test
  void noCommandOrFlagIsGone() {
    assertThat(flags.released().get("token create")).contains("--scope");
    flags
        .released()
        .forEach(
            (command, released) ->
                assertThat(flags.current().get(command)).as(command).containsAll(released));
  }

  @Test
  void eachClientCommandIsInTheScript() throws Exception {
    List<String> script = Release.script("commands.txt");
    flags
        .released()
        .forEach(
            (command, taken) -> {
              if (taken.contains("--server")) {
                assertThat(script).as(command).anyMatch(line -> line.startsWith(command + " "));
              }
            });
  }

  @Test
  void theScriptRunsWithEitherCommandLine() throws Exception {
    try (Server server = Server.withTokens(Build.CURRENT, folder)) {
      Together.run(
          build -> {
            runScript(build, server);
            return build;
          });
    }
  }

  private static void runScript(Build build, Server server) throws Exception {
    String ledger = Ascii.toLowerCase(build.name());
    Path own = Files.createDirectory(folder.resolve(ledger));
    Files.writeString(own.resolve("owner.pem"), Owners.KEYS.get(0).toPem());
    Files.writeString(
        own.resolve("rows.csv"),
        """
        type,origin,destination,amount
        deposit,,carol,5
        transfer,carol,bob,1.25
        withdraw,carol,,99
        """);
    Script setup = new Script(server, new Transcript(), Transport.GRPC, ledger);
    setup.send("ROOT CreateLedger {name: " + ledger + "}");
    setup.send("ROOT OpenAccount {account_id: vault, owner_key: '${owner0}'}");
    setup.send("ROOT Deposit {destination: vault, amount: 900}");
    String token =
        build
            .run(
                folder,
                "token",
                "create",
                "--auth",
                Caller.TOKEN_FILE,
                "--name",
                ledger,
                "--scope=read,write,deposit,admin")
            .strip();
    String key = server.aboutLedger(ledger, "verifier_key");
    for (String line : Release.script("commands.txt")) {
      Matcher parts = LINE.matcher(line.replace("NAME", "made-" + ledger));
      assertThat(parts.matches()).as(line).isTrue();
      String command =
          parts
              .group(1)
              .replace("KEY", key)
              .replace(
                  "$", "--server " + server.grpc + " --token " + token + " --ledger " + ledger);
      Build.Exit exit = build.attempt(own, (Object[]) command.split(" "));
      assertThat(exit.status())
          .as("%s %s: %s", build, line, exit)
          .isEqualTo(Integer.parseInt(parts.group(2)));
      assertThat(exit.out() + exit.err())
          .as("%s %s", build, line)
          .containsIgnoringWhitespaces(parts.group(3));
    }
  }
}
