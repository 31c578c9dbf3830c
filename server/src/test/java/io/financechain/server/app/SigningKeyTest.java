package io.financechain.server.app;

import static org.assertj.core.api.Assertions.assertThat;

import io.financechain.format.SigningKey;
import io.financechain.format.VerifierKey;
import io.financechain.server.Log;
import io.financechain.server.TestServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class SigningKeyTest {
  @RegisterExtension final Log log = new Log();
  @RegisterExtension final TestServer server = new TestServer();

  private static String newKeyIn(Path file) throws IOException {
    SigningKey key = SigningKey.generate();
    Files.writeString(file, key.toPem());
    return VerifierKey.of(key).toString();
  }

  private static String change(String from, String to) {
    return "The signing key has changed: the verifier key was " + from + ", and is " + to;
  }

  @Test
  void eachChangeOfTheKeyGivesOneWarningWithBothVerifierKeys() throws IOException {
    String first = server.ledger().getVerifierKey();
    server.restart();
    assertThat(log.text()).doesNotContain("WARN");

    String second = newKeyIn(server.data().resolve("signing-key.pem"));
    server.restart();
    server.signingKey = server.file("other.pem");
    String third = newKeyIn(server.signingKey);
    server.restart();
    server.restart();

    assertThat(log.text().lines().filter(line -> line.contains("WARN")))
        .satisfiesExactly(
            line -> assertThat(line).contains(change(first, second)),
            line -> assertThat(line).contains(change(second, third)));
  }

  @Test
  void aFolderThatNotesNoKeyIsJudgedByTheKeyInIt() throws IOException {
    String first = server.ledger().getVerifierKey();
    Files.deleteIfExists(server.data().resolve("verifier-key"));
    server.signingKey = server.file("other.pem");
    String second = newKeyIn(server.signingKey);

    server.restart();

    assertThat(log.text()).contains(change(first, second));
  }
}
