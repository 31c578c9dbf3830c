package io.financechain.server.app;

import static io.financechain.server.Items.deposit;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.hash.Hashing;
import io.financechain.server.Cli;
import io.financechain.server.Identity;
import io.financechain.server.Log;
import io.financechain.server.TestCluster;
import io.financechain.server.TestServer;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.bouncycastle.asn1.x509.KeyPurposeId;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Rates and certificates across nodes. */
class ClusterAccessTest {
  @RegisterExtension final Log log = new Log();
  @RegisterExtension final TestCluster cluster = new TestCluster();

  private String token(String... flags) {
    List<String> words = new ArrayList<>(List.of("token", "create"));
    words.add("--auth=" + cluster.file("auth.json"));
    Collections.addAll(words, flags);
    Cli made = Cli.run(words.toArray());
    assertThat(made.err()).isEmpty();
    return made.out().strip();
  }

  @Test
  void aWriteCountsOnceWhicheverNodeTakesIt() throws Exception {
    String root = token("--name=root", "--scope=admin");
    String slow = token("--name=slow", "--scope=deposit", "--rate=3");
    List<TestServer> nodes = cluster.prepare("n1", "n2", "n3");
    nodes.forEach(node -> node.as(root).access.auth = cluster.file("auth.json"));
    cluster.start(nodes);

    nodes.get(0).as(slow).write(deposit("a", "1"));
    nodes.get(1).as(slow).write(deposit("a", "1"));
    nodes.get(2).as(slow).batch(Collections.nCopies(30, deposit("a", "1")));

    for (TestServer node : nodes) {
      HttpResponse<String> event =
          node.request("POST", "/event", "type=deposit&destination=a&amount=1".getBytes(UTF_8));
      assertThat(event.statusCode()).isEqualTo(429);
      assertThat(event.headers().firstValue("Retry-After")).hasValue("10");
    }
  }

  @Test
  void aLongTokenIsForwardedAndAnotherAuthFileShows() throws Exception {
    String token = "t".repeat(20_000);
    String file =
        """
        {"tokens": [{"name": "long", "sha256": "%s", "scopes": ["admin", "metrics", "deposit"]}]}
        """
            .formatted(Hashing.sha256().hashString(token, UTF_8));
    List<TestServer> nodes = cluster.prepare("n1", "n2");
    for (TestServer node : nodes) {
      node.as(token).access.auth = Files.writeString(node.file("auth.json"), file);
    }
    cluster.start(nodes);
    TestServer follower = nodes.get(1);

    assertThat(follower.attempt(deposit("a", "1"))).isEqualTo("OK");
    assertThat(follower.metric("cluster_nodes_differing")).isZero();
    Files.writeString(nodes.get(0).access.auth, file.replace(", \"deposit\"", ""));
    TestCluster.await(
        () -> follower.cli("cluster", "status").out().contains("n1 differs: it has --auth"));
  }

  @Test
  void bothNodesSayWhyACertificateIsRefused() throws Exception {
    Identity good = Identity.make(cluster.file("good"), "EC");
    Path authorities = cluster.file("ca");
    Identity bad = Identity.issue(cluster.file("bad"), KeyPurposeId.id_kp_serverAuth, authorities);
    Files.write(authorities, Files.readAllBytes(good.certificate()), StandardOpenOption.APPEND);
    for (TestServer node : cluster.prepare("n1", "n2")) {
      Identity own = node.cluster.node.equals("n1") ? good : bad;
      node.cluster.peerCert = own.certificate();
      node.cluster.peerKey = own.key();
      node.cluster.peerCa = authorities;
      node.start();
    }

    String cause = ": Extended key usage does not permit use for TLS client authentication";
    TestCluster.await(
        () -> log.text().contains("The certificate of the peer CN=bad is refused" + cause));
    TestCluster.await(() -> log.text().contains("does not pass its own --peer-ca" + cause));
  }

  @Test
  void runningNodesTakeANewAuthorityAndShowItsCertificatesAsServersAndClients() throws Exception {
    Identity served = Identity.make(cluster.file("old"), "EC");
    Identity renewed = Identity.make(cluster.file("new"), "RSA");
    Path authorities = Handshakes.bundle(cluster.file("ca"), List.of(served));
    List<TestServer> nodes = cluster.prepare("n1", "n2");
    for (TestServer node : nodes) {
      node.cluster.peerCert = served.certificate();
      node.cluster.peerKey = served.key();
      node.cluster.peerCa = authorities;
    }
    cluster.start(nodes);

    Handshakes.copy(renewed, served);
    Handshakes.bundle(authorities, List.of(renewed));
    TestServer.await(
        () -> log.text().lines().filter(line -> line.contains("Renewed from")).count() >= 4);

    // A node that starts knows only the new files, and both ways the connections are new.
    for (TestServer node : nodes) {
      node.restart();
      cluster.awaitSettled();
      nodes.forEach(any -> any.write(deposit("a", "1")));
    }
    assertThat(nodes.get(0).balance("a")).isEqualTo("4.00");
  }
}
