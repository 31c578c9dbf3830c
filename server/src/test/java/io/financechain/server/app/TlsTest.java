package io.financechain.server.app;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.financechain.client.LedgerClient;
import io.financechain.server.Identity;
import io.financechain.server.TestServer;
import java.io.IOException;
import java.math.BigDecimal;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.stream.Stream;
import javax.net.ssl.SSLContext;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TlsTest {
  @RegisterExtension final TestServer server = new TestServer();

  private Identity identity(String name, String algorithm) throws Exception {
    return Identity.make(server.file(name), algorithm);
  }

  private Identity serveWith(String algorithm) throws Exception {
    Identity identity = identity("server", algorithm);
    server.access.tlsCert = identity.certificate();
    server.access.tlsKey = identity.key();
    server.restart();
    return identity;
  }

  private String https(Identity trusted, Identity own) throws Exception {
    SSLContext tls = SSLContext.getInstance("TLS");
    tls.init(
        own == null ? null : PemFiles.identity(own.certificate(), own.key()).getKeyManagers(),
        PemFiles.trust(trusted.certificate()).getTrustManagers(),
        null);
    HttpRequest request =
        HttpRequest.newBuilder(
                URI.create("https://" + server.server().httpAddress() + "/balance?account_id=a"))
            .build();
    return HttpClient.newBuilder()
        .sslContext(tls)
        .build()
        .send(request, HttpResponse.BodyHandlers.ofString())
        .body();
  }

  @ParameterizedTest
  @ValueSource(strings = {"RSA", "EC"})
  void bothPortsSpeakOnlyTls(String algorithm) throws Exception {
    Identity identity = serveWith(algorithm);

    assertThat(server.cli("deposit", "a", "5", "--tls-ca", identity.certificate()).err()).isEmpty();
    assertThat(https(identity, null)).isEqualTo("5");
    assertThat(server.cli("balance", "a").err()).contains("does it use TLS?").hasLineCount(1);
    assertThat(server.cli("balance", "a", "--tls").err())
        .contains("certification path")
        .hasLineCount(1);
    assertThatThrownBy(() -> server.http("GET", "/healthz", ""))
        .hasCauseInstanceOf(IOException.class);
  }

  @Test
  void bothPortsCanAskForAClientCertificate() throws Exception {
    Identity client = identity("client", "EC");
    Identity stranger = identity("stranger", "EC");
    server.access.tlsClientCa = client.certificate();
    Identity identity = serveWith("EC");

    try (LedgerClient ledger =
        server
            .clientBuilder()
            .tls(identity.certificate(), client.certificate(), client.key())
            .build()) {
      ledger.deposit("a", BigDecimal.TEN);
    }
    assertThat(https(identity, client)).isEqualTo("10");
    assertThatThrownBy(() -> https(identity, null)).isInstanceOf(IOException.class);
    assertThatThrownBy(() -> https(identity, stranger)).isInstanceOf(IOException.class);
    assertThat(server.cli("balance", "a", "--tls-ca", identity.certificate()).status())
        .isEqualTo(1);
    assertThat(
            Stream.of(client, stranger)
                .map(
                    own ->
                        server
                            .cli(
                                "balance",
                                "a",
                                "--tls-ca",
                                identity.certificate(),
                                "--client-cert",
                                own.certificate(),
                                "--client-key",
                                own.key())
                            .status()))
        .containsExactly(0, 1);
  }

  @Test
  void aKeyOfAnotherCertificateStopsTheStart() throws Exception {
    server.access.tlsCert = identity("one", "EC").certificate();
    server.access.tlsKey = identity("other", "EC").key();

    assertThatThrownBy(server::restart)
        .hasMessageContaining("other.key is not the key of the first certificate");
  }
}
