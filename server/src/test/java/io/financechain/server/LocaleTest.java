package io.financechain.server;

import static io.financechain.server.Items.deposit;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LocaleTest {
  private final Locale before = Locale.getDefault();

  @RegisterExtension final TestServer server = new TestServer();

  @AfterEach
  void restore() {
    Locale.setDefault(before);
  }

  /** One has other digits, and the other another capital i. */
  @ParameterizedTest
  @ValueSource(strings = {"ar-EG", "tr-TR"})
  void noOutputDependsOnIt(String locale) throws IOException {
    Locale.setDefault(Locale.forLanguageTag(locale));
    server.write(deposit("a", "1200"));
    Path file = Files.writeString(server.file("pay.csv"), "TYPE,DESTINATION,AMOUNT\nDEPOSIT,a,1\n");

    assertThat(server.http("POST", "/v1/withdrawals", "{\"origin\":\"a\",\"amount\":\"0.001\"}"))
        .contains("\"code\":400", "the 2 decimal places");
    assertThat(
            List.of(
                server.cli("import", file),
                server.cli("statement", "a", "--proof", server.file("proof")),
                server.cli("watch", "--count", "2"),
                server.cli("export", "--out", server.file("export")),
                Cli.run("verify", server.file("export"), "--key", server.ledger().getVerifierKey()),
                Cli.run("verify", server.file("proof"), "--key", server.ledger().getVerifierKey())))
        .allSatisfy(
            run -> {
              assertThat(run.status()).as(run.err()).isZero();
              assertThat(run.out() + run.err()).isNotEmpty().matches("\\p{ASCII}*");
            });
    assertThat(server.http("POST", "/v1/reset", "{}")).startsWith("200").matches("\\p{ASCII}*");
  }
}
