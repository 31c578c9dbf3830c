package io.financechain.server.cluster;

import static io.financechain.server.Items.deposit;
import static io.financechain.server.Items.keyed;
import static io.financechain.server.Items.withdraw;
import static org.assertj.core.api.Assertions.assertThat;

import io.financechain.client.LedgerClient;
import io.financechain.client.Range;
import io.financechain.format.SigningKey;
import io.financechain.format.VerificationException;
import io.financechain.format.VerifierKey;
import io.financechain.server.Following;
import io.financechain.server.TestCluster;
import io.financechain.server.TestServer;
import io.financechain.server.app.ProofOptions;
import io.financechain.server.files.Disk;
import io.financechain.server.witness.MockWitness;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Seals, witnesses and a live copy, through a follower and across a change of leader. */
class ClusterProofsTest {
  @RegisterExtension final TestCluster cluster = new TestCluster();

  @Test
  void allOutliveTheirLeader() throws IOException, VerificationException {
    List<TestServer> nodes = cluster.prepare("n1", "n2", "n3");
    String key =
        VerifierKey.of(SigningKey.fromPem(Files.readString(cluster.file("key.pem")))).toString();
    Path copy = cluster.file("copy");
    try (MockWitness witness = new MockWitness("w", key)) {
      Path policy = Files.writeString(cluster.file("policy"), witness.policyLine() + "quorum w\n");
      for (TestServer node : nodes) {
        node.proofs.witnessPolicy = policy;
        node.proofs.witnessPause = Duration.ofMillis(100);
      }
      cluster.start(nodes);
      String followers = nodes.get(1).grpcAddress() + "," + nodes.get(2).grpcAddress();
      try (LedgerClient client =
          LedgerClient.builder(followers)
              .verifierKey(key)
              .witnessPolicy(ProofOptions.readPolicy(policy))
              .build()) {
        client.deposit("a", BigDecimal.TEN);
        client.seal();
        assertThat(client.verifyBalance("a").balance()).isEqualByComparingTo("10");
        try (Following following = new Following(followers, copy, key)) {
          following.await(2);
        }
        nodes.get(1).attempt(keyed("missed", withdraw("a", "50")));
        client.deposit("a", BigDecimal.ONE);
        try (Following following = new Following(cluster.grpcAddresses(), copy, key)) {
          nodes.get(0).stop();
          client.verify(client.deposit("a", BigDecimal.ONE));
          nodes.get(1).attempt(keyed("later", withdraw("a", "50")));
          assertThat(client.verifyBalance("a").balance()).isEqualByComparingTo("10");
          following.await(client.seal().sequence());
        }
        assertThat(client.verifyCompleteStatement("a", Range.all()).summary().closingBalance())
            .isEqualByComparingTo("12");
      }
    }

    nodes.forEach(TestServer::stop);
    TestServer promoted = nodes.get(0);
    Disk.deleteTree(promoted.data());
    Files.move(copy, promoted.data());
    promoted.cluster.node = null;
    promoted.proofs.witnessPolicy = null;
    promoted.start();
    promoted.write(deposit("a", "100"));
    assertThat(
            Stream.of("missed", "later")
                .map(refused -> promoted.attempt(keyed(refused, withdraw("a", "50")))))
        .containsOnly("INSUFFICIENT_FUNDS");
  }
}
