package io.financechain.server.audit;

import static org.assertj.core.api.Assertions.assertThat;

import io.financechain.server.Cli;
import io.financechain.server.Fixtures;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Files are read as Notepad and PowerShell save them. */
class SavedTextTest {
  @TempDir Path folder;

  private Path saved(String fixture, String charset) throws IOException {
    String text = Files.readString(Fixtures.FORMAT_1.resolve(fixture));
    return Files.writeString(
        folder.resolve(fixture), "\ufeff" + text.replace("\n", "\r\n"), Charset.forName(charset));
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE"})
  void anExportAStatementACheckpointAndAHeader(String charset) throws IOException {
    String key = Fixtures.checkpoint().getVerifierKey();
    Path since = saved("checkpoint.json", charset);
    Fixtures.copy(Fixtures.FORMAT_1.resolve("data"), folder.resolve("data"));
    saved("data/ledgers/default/header.json", charset);
    saved("data/catalogue", charset);

    assertThat(
            Cli.run("verify", saved("export.jsonl", charset), "--key", key, "--since", since).out())
        .contains("It extends the earlier checkpoint");
    assertThat(Cli.run("verify", saved("statement.jsonl", charset), "--key", key).out())
        .startsWith("Verified the statement");
    assertThat(Cli.run("rebuild", "--data", folder.resolve("data")).err()).startsWith("Rebuilt.");
  }
}
