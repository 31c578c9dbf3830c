package io.financechain.compat;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.ObjectArrays;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A file that the release has posted pays nothing when this checkout imports it again. */
class ImportTest {
  @TempDir Path folder;

  @Test
  void nothingIsPaidTwice() throws Exception {
    Files.writeString(
        folder.resolve("plain.csv"),
        """
        date,type,from,to,amount,idempotency_key,currency,metadata
        2026-01-11,deposit,,alice,250,,,"{""b"":""2"",""a"":""1""}"
        2026-01-11,Transfer,alice,007,12.50,,,
        2026-01-11,transfer,alice,007,12.50,,,
        2026-01-12,deposit,,yen,500,own-key,jpy,
        2026-01-12,withdraw,late,,5,,,
        """);
    Files.writeString(
        folder.resolve("saved.csv"),
        """
        Type;Origin;Destination;Amount;Note
        deposit;;Müller;1.200,50;rent
        transfer;Müller;bob;0,50;
        """,
        ISO_8859_1);
    Files.writeString(
        folder.resolve("lines.jsonl"),
        """
        {"type":"deposit","destination":"late","amount":10.5,"metadata":{"order":"1"}}
        {"type":"withdraw","origin":"late","amount":"1"}
        """);
    // The last row of plain.csv is refused, and is paid from the refused file once it has funds.
    List<String> later = List.of("saved.csv --run-id=may", "lines.jsonl", "plain.refused.csv");
    try (Server server = new Server(Build.RELEASED, folder)) {
      assertThat(post(Build.RELEASED, server, "plain.csv").status()).isOne();
      for (String file : later) {
        assertThat(post(Build.RELEASED, server, file).status()).as(file).isZero();
      }
      assertThat(server.latestSequence("default")).isEqualTo(9);
    }
    try (Server server = new Server(Build.CURRENT, folder)) {
      for (String file : later) {
        Build.Exit again = post(Build.CURRENT, server, file + " --encoding=windows-1252");
        assertThat(again.status()).as("%s: %s", file, again).isZero();
      }
      Build.Exit again = post(Build.CURRENT, server, "plain.csv --refused=again.csv");
      assertThat(again.status()).as("%s", again).isOne();
      assertThat(folder.resolve("again.csv")).content().contains("late").doesNotContain("alice");
      assertThat(server.latestSequence("default")).isEqualTo(9);
    }
  }

  private Build.Exit post(Build build, Server server, String arguments) throws Exception {
    return build.attempt(
        folder,
        ObjectArrays.concat(
            ("import " + arguments).split(" "), server.flags("default"), Object.class));
  }
}
