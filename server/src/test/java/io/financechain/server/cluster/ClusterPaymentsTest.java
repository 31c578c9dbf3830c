package io.financechain.server.cluster;

import static io.financechain.server.Items.atomic;
import static io.financechain.server.Items.deposit;
import static io.financechain.server.Items.keyed;
import static io.financechain.server.Items.open;
import static io.financechain.server.Items.strict;
import static io.financechain.server.Items.upTo;
import static io.financechain.server.Items.with;
import static io.financechain.server.Items.withdraw;
import static org.assertj.core.api.Assertions.assertThat;

import io.financechain.server.Fixtures;
import io.financechain.server.Items;
import io.financechain.server.TestCluster;
import io.financechain.server.TestServer;
import io.financechain.server.audit.Histories;
import io.financechain.server.files.Disk;
import io.financechain.server.store.Store;
import io.financechain.server.store.folder.LedgerFolder;
import io.financechain.server.store.index.StoreLimits;
import io.financechain.v1.BatchItem;
import io.financechain.v1.Ledger;
import io.financechain.v1.Receipt;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Atomic groups, levels and strict ledgers on whole nodes. */
class ClusterPaymentsTest {
  @RegisterExtension final TestCluster cluster = new TestCluster();

  @Test
  void theLargestGroupReachesEveryReplicaByTheLogOrByACopy() throws IOException {
    List<TestServer> nodes = cluster.prepare("n1", "n2", "n3");
    nodes.forEach(node -> node.makesStrict = true);
    cluster.start(nodes);
    TestServer follower = cluster.node("n2");
    assertThat(follower.ledger())
        .extracting(Ledger::getApiLevel, Ledger::getStrict)
        .containsExactly(2, true);
    assertThat(follower.attempt(atomic(open("a", "", ""), deposit("typo", "1"))))
        .isEqualTo("ACCOUNT_NOT_FOUND of item 1");
    follower.write(strict(false));
    BatchItem refused = keyed("r", atomic(deposit("a", "1"), withdraw("a", "2")));
    assertThat(follower.attempt(refused)).isEqualTo("INSUFFICIENT_FUNDS of item 1");
    assertThat(follower.attempt(Histories.largestGroup("first"))).isEqualTo("OK");

    cluster.node("n3").stop();
    Disk.deleteTree(cluster.node("n3").data());
    assertThat(follower.attempt(Histories.largestGroup("second"))).isEqualTo("OK");
    cluster.start(List.of(cluster.node("n3")));
    cluster.node("n1").stop();
    TestServer copied = cluster.node("n3");
    TestCluster.await(() -> copied.attempt(deposit("a", "9")).equals("OK"));

    assertThat(TestServer.receipts(copied.send(Histories.largestGroup("second")).join()))
        .hasSize(256)
        .allMatch(Receipt::getReplayed);
    assertThat(copied.attempt(refused)).isEqualTo("INSUFFICIENT_FUNDS of item 1");
    assertThat(
            TestServer.receipts(copied.preview(upTo(withdraw("a", ""))))
                .get(0)
                .getLegs(0)
                .getAmount())
        .isEqualTo(copied.balance("a"));
    copied.write(
        with(
            Items.dated(deposit("a", "4"), "2029-01-01T00:00:00Z"),
            "metadata",
            Map.of("order", "42")));
    for (TestServer node : List.of(follower, copied)) {
      assertThat(node.http("GET", "/v1/journal?metadata.order=42", "")).contains("2029-01-01");
      assertThat(node.http("GET", "/v1/trial-balance?end_time=2029-02-01T00:00:00Z", ""))
          .contains("\"closing\":\"4.00\"");
    }
    assertThat(copied.http("POST", "/v1/ledgers", "{\"name\":\"eu\",\"replicas\":1}"))
        .startsWith("200");
    assertThat(copied.http("GET", "/v1/ledger?ledger=eu", ""))
        .contains("\"api_level\":2,\"strict\":true");
    copied.stopAndAudit();
  }

  @Test
  void aRaisedLevelReachesEveryReplica() throws IOException {
    List<TestServer> nodes = cluster.prepare("n1", "n2", "n3");
    Fixtures.copy(Fixtures.FORMAT_1.resolve("data"), nodes.get(0).data());
    cluster.start(nodes);
    assertThat(nodes.get(1).attempt(upTo(withdraw("long", "1")))).isEqualTo("INVALID_REQUEST");

    nodes.get(2).stop();
    Disk.deleteTree(nodes.get(2).data());
    assertThat(nodes.get(1).cli("ledger", "upgrade").out()).contains("API level 2");
    cluster.start(List.of(nodes.get(2)));
    nodes.forEach(TestServer::stop);

    for (TestServer node : nodes) {
      try (Store store =
          new LedgerFolder(node.data().resolve("ledgers/default")).open(StoreLimits.DEFAULT)) {
        assertThat(store.apiLevel()).isEqualTo(2);
        assertThat(store.sequence()).isEqualTo(321);
      }
    }
  }
}
