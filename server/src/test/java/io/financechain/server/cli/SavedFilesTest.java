package io.financechain.server.cli;

import static io.financechain.server.Items.deposit;
import static org.assertj.core.api.Assertions.assertThat;

import io.financechain.server.Cli;
import io.financechain.server.Identity;
import io.financechain.server.TestServer;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Files are read as an editor on Windows saves them. */
class SavedFilesTest {
  @RegisterExtension final TestServer server = new TestServer();

  private static Path saveAgain(Path file, String encoding) throws IOException {
    return Files.writeString(
        file, "\ufeff" + Files.readString(file).replace("\n", "\r\n"), Charset.forName(encoding));
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE"})
  void theTokenFile(String encoding) throws IOException {
    server.askForTokens(TestServer.caller("shop", "deposit", "café:"));
    Path file = saveAgain(server.access.auth, encoding);
    server.restart();
    server.as("shop").write(deposit("café:a", "1"));

    assertThat(Cli.run("token", "revoke", "--auth", file, "shop").status()).isZero();
    Files.writeString(file, "\ufeff\r\n", Charset.forName(encoding));
    assertThat(Cli.run("token", "create", "--auth", file, "--name", "n", "--scope", "read").err())
        .isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE"})
  void certificatesAndKeys(String encoding) throws Exception {
    String verifierKey = server.ledger().getVerifierKey();
    saveAgain(server.data().resolve("signing-key.pem"), encoding);
    server.restart();
    assertThat(server.ledger().getVerifierKey()).isEqualTo(verifierKey);

    Identity identity = Identity.make(server.file("server"), "EC");
    server.access.tlsCert = saveAgain(identity.certificate(), encoding);
    server.access.tlsKey = saveAgain(identity.key(), encoding);
    server.restart();
    assertThat(server.cli("deposit", "a", "5", "--tls-ca", identity.certificate()).err()).isEmpty();
  }
}
