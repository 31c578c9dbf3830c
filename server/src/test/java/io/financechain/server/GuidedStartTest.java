package io.financechain.server;

import static org.assertj.core.api.Assertions.assertThat;

import io.financechain.server.files.Disk;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Runs each command of the guided start, and requires the lines that it shows. */
class GuidedStartTest {
  private static final Pattern STEP =
      Pattern.compile(
          "(?m)^(KEY=\\$\\()?\\./financechain ((?:.*\\\\\\n)*.*?)\\)?\\n((?:# .*\\n)*)");

  @RegisterExtension final TestServer server = new TestServer();

  @Test
  void itGoesAsItSays() throws IOException {
    server.makesStrict = true;
    server.stop();
    Disk.deleteTree(server.data());
    server.start();
    String key = "";
    List<MatchResult> steps =
        STEP.matcher(Files.readString(Path.of("../docs/start.md")))
            .results()
            .filter(step -> !step.group(2).startsWith("serve"))
            .toList();
    for (MatchResult step : steps) {
      String line =
          step.group(2)
              .replace("\\\n", "")
              .replace("\"$KEY\"", key)
              .replace("seller.jsonl", server.file("seller.jsonl").toString());
      Cli done = server.cli((Object[]) line.split(" +", -1));
      assertThat(done.status())
          .as("%s: %s", line, done.err())
          .isEqualTo(step.group(3).startsWith("# financechain:") ? 1 : 0);
      // Three dots stand for what differs from run to run.
      step.group(3)
          .lines()
          .forEach(
              shown ->
                  assertThat(done.out() + done.err())
                      .containsSubsequence(shown.substring(2).split(" ?\\.\\.\\. ?")));
      key = step.group(1) == null ? key : done.out().strip();
      server.clock.advance(Duration.ofSeconds(1));
    }
    assertThat(steps).last().extracting(MatchResult::group).asString().contains("verify");
  }
}
