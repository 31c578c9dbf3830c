package io.financechain.server.files;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TextFilesTest {
  @TempDir Path folder;

  private Path file(String text, Charset charset) throws IOException {
    return Files.writeString(folder.resolve("saved.txt"), text, charset);
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"})
  void everyEncodingAndLineEndGivesTheSameText(String encoding) throws IOException {
    for (String mark : List.of("", "\ufeff")) {
      for (String end : List.of("\n", "\r\n", "\r")) {
        for (String text : List.of("", "a", "Müller\n円\n")) {
          assertThat(
                  TextFiles.read(file(mark + text.replace("\n", end), Charset.forName(encoding))))
              .isEqualTo(text);
        }
      }
    }
  }

  @Test
  void aCodePageIsRefusedUnlessOnlyAsciiCounts() throws IOException {
    Path file = file("Müller\nkey", ISO_8859_1);

    assertThatThrownBy(() -> TextFiles.read(file))
        .hasMessageEndingWith("saved.txt is not valid UTF-8 or UTF-16; save it as UTF-8");
    assertThat(TextFiles.readAscii(file)).endsWith("ller\nkey");
  }
}
