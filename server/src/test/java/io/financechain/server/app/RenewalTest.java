package io.financechain.server.app;

import static org.assertj.core.api.Assertions.assertThat;

import io.financechain.server.Identity;
import io.financechain.server.Log;
import io.financechain.server.TestCluster;
import io.financechain.server.TestServer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The HTTP and gRPC ports follow their TLS files. */
class RenewalTest {
  @RegisterExtension final Log log = new Log();
  @RegisterExtension final TestServer server = new TestServer();

  private Identity served;
  private Identity renewed;
  private Path trusted;
  private Handshakes client;

  @BeforeEach
  void serveTls() throws Exception {
    served = Identity.make(server.file("old"), "EC");
    renewed = Identity.make(server.file("new"), "RSA");
    trusted = Handshakes.bundle(server.file("trusted"), List.of(served, renewed));
    Identity own = Identity.make(server.file("client"), "EC");
    client = new Handshakes(trusted, own);
    server.access.tlsCert = served.certificate();
    server.access.tlsKey = served.key();
    server.access.tlsClientCa = Handshakes.bundle(server.file("clients"), List.of(own));
    server.restart();
  }

  private List<String> seenBy(Handshakes caller) {
    return Stream.of("TLSv1.2", "TLSv1.3")
        .flatMap(
            version ->
                Stream.of(
                    caller.with(server.server().httpAddress(), false, version),
                    caller.with(server.server().grpcAddress(), true, version)))
        .distinct()
        .toList();
  }

  @Test
  void aRenewedPairIsTakenOnceItIsWhole() throws Exception {
    assertThat(seenBy(client)).containsExactly("CN=old");
    String certificate = Files.readString(renewed.certificate());

    Files.writeString(served.certificate(), certificate.substring(0, 300));
    TestServer.await(() -> log.text().contains("cannot read " + served.certificate()));
    Files.writeString(served.certificate(), certificate);
    TestServer.await(() -> log.text().contains("is not the key of the first certificate"));
    assertThat(seenBy(client)).containsExactly("CN=old");

    Handshakes.copy(renewed, served);
    TestCluster.await(() -> seenBy(client).equals(List.of("CN=new")));
  }

  @Test
  void anAuthorityThatIsTakenOutLetsNobodyInNotEvenWithAnOldSession() throws Exception {
    Identity next = Identity.make(server.file("next"), "EC");
    Handshakes newcomer = new Handshakes(trusted, next);
    assertThat(seenBy(newcomer)).containsExactly("refused");
    assertThat(seenBy(client)).containsExactly("CN=old");

    Handshakes.bundle(server.access.tlsClientCa, List.of(next));

    TestCluster.await(() -> seenBy(newcomer).equals(List.of("CN=old")));
    assertThat(seenBy(client)).containsExactly("refused");
  }
}
