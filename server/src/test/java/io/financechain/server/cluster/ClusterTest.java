package io.financechain.server.cluster;

import static io.financechain.server.Items.deposit;
import static io.financechain.server.Items.hold;
import static io.financechain.server.Items.keyed;
import static io.financechain.server.Items.with;
import static io.financechain.server.Items.withdraw;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.base.Splitter;
import com.google.common.net.HostAndPort;
import io.financechain.client.LedgerClient;
import io.financechain.client.Transaction;
import io.financechain.server.Cli;
import io.financechain.server.Identity;
import io.financechain.server.TestCluster;
import io.financechain.server.TestServer;
import io.financechain.server.api.auth.TokenFile;
import io.financechain.server.files.Disk;
import io.financechain.v1.BatchResult;
import io.financechain.v1.GetLedgerRequest;
import io.financechain.v1.LedgerServiceGrpc.LedgerServiceBlockingStub;
import io.financechain.v1.LedgerStatus;
import io.financechain.v1.Receipt;
import java.io.File;
import java.io.IOException;
import java.math.BigDecimal;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Whole nodes in this process. The load tool's `faults` has real ones under fire. */
class ClusterTest {
  @RegisterExtension final TestCluster cluster = new TestCluster();

  @Test
  void anyNodeAnswersAnyCallAndOneAloneAnswersNone() throws IOException {
    cluster.start(cluster.prepare("n1", "n2", "n3"));
    TestServer follower = cluster.node("n2");
    Receipt first = follower.write(keyed("k", deposit("a", "10")));
    assertThat(cluster.node("n3").write(keyed("k", deposit("a", "10"))))
        .isEqualTo(first.toBuilder().setReplayed(true).build());
    assertThat(follower.http("POST", "/event", "type=transfer&origin=a&destination=b&amount=4"))
        .startsWith("201");
    assertThat(follower.attempt(keyed("over", withdraw("b", "5")))).isEqualTo("INSUFFICIENT_FUNDS");
    assertThat(
            follower.http(
                "POST",
                "/v1/withdrawals",
                "{\"origin\":\"b\",\"amount\":5}",
                "Idempotency-Key",
                "over"))
        .startsWith("422")
        .contains("\"replayed\":\"true\"", "\"account_id\":\"b\"");
    // This batch takes several entries of the log.
    assertThat(
            follower.batch(
                Collections.nCopies(
                    600, with(deposit("c", "1"), "metadata", Map.of("k", "v".repeat(4000))))))
        .allMatch(BatchResult::hasReceipt);
    assertThat(cluster.running())
        .allSatisfy(
            node -> {
              assertThat(node.http("GET", "/balance?account_id=b", "")).isEqualTo("200 4");
              assertThat(node.checkpoint()).isEqualTo(follower.checkpoint());
              assertThat(node.http("GET", "/v1/ledger?ledger=none", ""))
                  .startsWith("404")
                  .contains("LEDGER_NOT_FOUND");
              assertThat(node.http("POST", "/reset", ""))
                  .startsWith("403")
                  .contains("a cluster is never reset");
            });
    assertThat(follower.cli("export", "--out", cluster.file("export")).err())
        .contains("Exported 602");
    assertThat(follower.cli("backup", "--out", cluster.file("backup")).status()).isZero();
    assertThat(Cli.run("restore", cluster.file("backup"), "--data", cluster.file("restored")).out())
        .contains("602 transactions");

    assertThat(follower.cli("ledger", "create", "eu", "--default-asset", "EUR").out())
        .contains("eu", "EUR");
    assertThat(cluster.node("n3").cli("deposit", "a", "1", "--ledger", "eu").out())
        .contains("Transaction 1");
    assertThat(cluster.node("n1").cli("ledger", "create", "eu").err()).contains("exists already");
    assertThat(cluster.node("n3").cli("ledger", "list").out()).hasLineCount(3);
    cluster.awaitSettled();
    assertThat(TestCluster.status(follower).getLedgersList())
        .extracting(LedgerStatus::getLeader)
        .doesNotHaveDuplicates();
    assertThat(follower.cli("cluster", "status").out())
        .contains("and healthy", cluster.node("n3").grpcAddress(), "leader", "follower");

    cluster.node("n2").stop();
    cluster.node("n3").stop();
    TestServer alone = cluster.node("n1");
    // It may not have noticed yet, and must not answer from its own copy all the same.
    for (Consumer<LedgerServiceBlockingStub> call :
        List.<Consumer<LedgerServiceBlockingStub>>of(
            stub -> stub.getLedger(GetLedgerRequest.getDefaultInstance()),
            stub -> stub.withdraw(withdraw("nobody", "1").getWithdraw()),
            stub -> stub.deposit(deposit("a", "1").getDeposit()))) {
      assertThatThrownBy(
              () -> call.accept(alone.stub().withDeadlineAfter(1500, TimeUnit.MILLISECONDS)))
          .hasMessageStartingWith("UNAVAILABLE");
    }
    TestCluster.await(
        () -> alone.http("GET", "/readyz", "").startsWith("503 not ready: without a majority"));
    assertThat(alone.cli("cluster", "status").out()).contains("has no majority", "down");
    assertThat(alone.metric("cluster_nodes_down")).isEqualTo(2);
    assertThat(
            Pattern.compile("# TYPE financechain_(cluster\\w+) ")
                .matcher(alone.http("GET", "/metrics", ""))
                .results()
                .map(metric -> "`" + metric.group(1) + "`"))
        .hasSize(7)
        .allMatch(Files.readString(Path.of("../docs/cluster.md"))::contains);

    // A node that has none of a ledger's log still makes a majority with one that has it all.
    follower.start();
    assertThat(alone.cli("ledger", "create", "late").err()).isEmpty();
    assertThat(alone.cli("deposit", "a", "1", "--ledger", "late").err()).isEmpty();
    String stopped = alone.grpcAddress();
    alone.stop();
    cluster.node("n3").start();
    assertThat(follower.cli("deposit", "a", "1", "--ledger", "late").out())
        .contains("Transaction 2");
    assertThat(
            Cli.run(
                    "backup",
                    "--out",
                    cluster.file("backup"),
                    "--server",
                    stopped + "," + cluster.grpcAddresses())
                .status())
        .isZero();
  }

  @Test
  void keysHoldsAndWatchesOutlastTheirLeaderAndItCatchesUp() throws IOException {
    cluster.start(cluster.prepare("n1", "n2", "n3"));
    TestServer leader = cluster.node("n1");
    TestServer next = cluster.node("n2");
    try (LedgerClient client = LedgerClient.connect(cluster.grpcAddresses());
        Stream<Transaction> watch = client.watch(0)) {
      Iterator<Transaction> seen = watch.iterator();
      leader.batch(
          List.of(
              keyed("k", deposit("a", "10")),
              hold("a", "b", "3", 60),
              keyed("over", withdraw("a", "8"))));
      assertThat(seen.next().sequence()).isEqualTo(1);

      leader.stop();
      cluster.running().forEach(node -> node.clock.advance(Duration.ofSeconds(61)));

      assertThat(client.deposit("c", BigDecimal.ONE).sequence()).isEqualTo(4);
      assertThat(
              Stream.generate(seen::next)
                  .limit(3)
                  .map(transaction -> transaction.proto().getType().name()))
          .containsExactly("PLACE_HOLD", "EXPIRE_HOLD", "DEPOSIT");
    }
    assertThat(next.write(keyed("k", deposit("a", "10"))).getReplayed()).isTrue();
    assertThat(next.attempt(keyed("over", withdraw("a", "8")))).isEqualTo("INSUFFICIENT_FUNDS");
    assertThat(next.attempt(keyed("while-away", withdraw("c", "2"))))
        .isEqualTo("INSUFFICIENT_FUNDS");

    // The others drop the entries that it has missed, so it needs a copy.
    assertThat(latestLogStart(next)).isOne();
    TestCluster.await(
        () -> {
          next.batch(Collections.nCopies(50, deposit("c", "1")));
          return cluster.running().stream().allMatch(node -> latestLogStart(node) > 20);
        });
    long size = next.ledger().getSequence();
    cluster.start(List.of(leader));

    // It leads again, and its clock is from before the expiry.
    assertThat(leader.attempt(keyed("while-away", withdraw("c", "2"))))
        .isEqualTo("INSUFFICIENT_FUNDS");
    assertThat(leader.hold(2).getEndedBy()).isEqualTo(3);
    assertThat(leader.write(deposit("a", "1")).getSequence()).isEqualTo(size + 1);
    leader.stop();
    assertThat(Cli.run("verify", "--data", leader.data()).out())
        .contains((size + 1) + " transactions");
  }

  @Test
  void aLostDiskIsReplacedAndNodesComeAndGo() throws IOException {
    cluster.start(cluster.prepare("n1", "n2", "n3"));
    TestServer first = cluster.node("n1");
    TestServer third = cluster.node("n3");
    first.batch(List.of(deposit("a", "10"), keyed("over", withdraw("a", "11"))));

    first.stop();
    Disk.deleteTree(first.data().resolve("cluster/raft"));
    assertThatThrownBy(first::start)
        .hasMessageContaining("are missing")
        .hasMessageContaining("empty folder");
    Disk.deleteTree(first.data());
    cluster.start(List.of(first));
    first.write(deposit("a", "5"));
    assertThat(first.attempt(keyed("over", withdraw("a", "11")))).isEqualTo("INSUFFICIENT_FUNDS");

    TestServer fourth = cluster.prepare("n4").get(0);
    assertThat(third.cli("cluster", "add", "n4", cluster.raftAddress("n4")).err())
        .contains("no node answers");
    assertThat(third.cli("cluster", "add", "n4", cluster.raftAddress("n2")).err())
        .contains("is called n2");
    assertThat(third.cli("cluster", "add", "n4", "db_4:7001").err()).contains("db_4 has a '_'");
    assertThat(third.cli("cluster", "remove", "n4").err()).contains("does not exist");
    fourth.start();
    TestCluster.await(() -> TestCluster.status(fourth).getNodesCount() > 0);
    assertThat(fourth.http("GET", "/readyz", "")).startsWith("503");
    assertThat(third.cli("cluster", "add", "n4=" + cluster.raftAddress("n4")).out())
        .contains("is settled", "n4");
    assertThat(fourth.balance("a")).isEqualTo("15.00");

    assertThat(third.cli("cluster", "remove", "n1").out())
        .contains("is settled")
        .doesNotContain("n1");
    TestCluster.await(() -> first.http("GET", "/readyz", "").startsWith("503"));
    assertThat(third.cli("cluster", "add", "n1", cluster.raftAddress("n1")).err())
        .contains("was a member before");
    first.stop();
    cluster.node("n2").stop();
    assertThat(third.cli("withdraw", "a", "15").out()).contains("Transaction 3");
    assertThat(third.cli("cluster", "remove", "n4").err()).contains("would be no majority");
    TestCluster.await(() -> third.cli("cluster", "status").out().contains("but not healthy"));

    assertThat(
            Cli.run(
                    "serve",
                    "--data",
                    first.data(),
                    "--http",
                    "127.0.0.1:0",
                    "--grpc",
                    "127.0.0.1:0")
                .err())
        .contains("belongs to a node of a cluster");
    assertThat(first.data().resolve("signing-key.pem")).doesNotExist();
    assertThat(Cli.run("rebuild", "--data", first.data()).err())
        .contains("belongs to a node of a cluster");
  }

  @Test
  void aLeaderThatAsksForNoTokensVoidsNoOtherNodesRules() throws IOException {
    List<TestServer> nodes = cluster.prepare("n1", "n2");
    Path auth = cluster.file("auth.json");
    String admin = new TokenFile(auth).create(TestServer.caller("root", "admin"));
    String reader = new TokenFile(auth).create(TestServer.caller("reader", "read"));
    TestServer guarded = cluster.node("n2");
    guarded.as(admin).access.auth = auth;
    cluster.start(nodes);
    assertThat(TestCluster.status(cluster.node("n1")).getLedgers(0).getLeader()).isEqualTo("n1");

    assertThat(guarded.as(reader).attempt(deposit("a", "1"))).isEqualTo("AUTH_UNAVAILABLE");
    assertThat(cluster.node("n1").ledger().getSequence()).isZero();
    assertThat(cluster.node("n1").cli("cluster", "status").out())
        .contains(
            "The node n2 differs: it has --auth (tokens with the hash", "n1 has no access flags");
    assertThat(cluster.node("n1").metric("cluster_nodes_differing")).isOne();
  }

  @Test
  void aBackupSeedsAClusterThatHasMutualTlsAndTokens() throws Exception {
    List<TestServer> nodes = cluster.prepare("n1", "n2", "n3");
    TestServer seeded = cluster.node("n2");
    Path backup = Path.of("src/test/fixtures/format-1/ledger.backup");
    assertThat(Cli.run("restore", backup, "--data", seeded.data()).status()).isZero();
    Identity identity = Identity.make(cluster.file("nodes"), "EC");
    Path auth = cluster.file("auth.json");
    String admin = new TokenFile(auth).create(TestServer.caller("root", "admin read deposit"));
    String reader = new TokenFile(auth).create(TestServer.caller("reader", "read"));
    for (TestServer node : nodes) {
      node.cluster.peerCert = node.cluster.peerCa = identity.certificate();
      node.cluster.peerKey = identity.key();
      node.as(admin).access.auth = auth;
    }
    cluster.start(nodes);
    TestServer other = cluster.node("n1");
    long size = other.ledger().getSequence();
    assertThat(size).isPositive();

    seeded.stop();
    assertThat(other.cli("deposit", "new", "1").err()).isEmpty();
    assertThat(
            other
                .cli("watch", "--after", other.ledger().getSequence() - 1, "--count", "1", "--json")
                .out())
        .contains("\"actor\":\"root\"");
    assertThat(cluster.running())
        .allSatisfy(
            node ->
                assertThat(node.as(reader).attempt(deposit("new", "1")))
                    .isEqualTo("PERMISSION_DENIED"));
    assertThat(other.cli("cluster", "status").err()).contains("scope admin");

    Identity stranger = Identity.make(cluster.file("stranger"), "EC");
    List<Object> atRaft =
        List.of(
            "balance",
            "new",
            "--token",
            reader,
            "--timeout",
            "1",
            "--server",
            cluster.raftAddress("n1"),
            "--tls-ca",
            identity.certificate());
    assertThat(Cli.run(atRaft.toArray()).err()).contains("no answer");
    assertThat(
            Cli.run(
                    Stream.concat(
                            atRaft.stream(),
                            Stream.of(
                                "--client-cert",
                                stranger.certificate(),
                                "--client-key",
                                stranger.key()))
                        .toArray())
                .err())
        .contains("no answer");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "--node n1 | 2 | needs both --node and --peers",
        "--node n1 --peers n1=127.0.0.1:1 | 2 | need one --signing-key",
        "--node n1 --peers n2=127.0.0.1:1 KEY | 2 | lacks this node",
        "--node n1 --peers n1=127.0.0.1 KEY | 2 | not NAME=HOST:PORT",
        "--node n1 --peers n1=127.0.0.1:1,n1=127.0.0.1:2 KEY | 2 | twice",
        "--node n1 --peers n1=127.0.0.1:1,n2=127.0.0.1:1 KEY | 2 | twice",
        "--node N/1 --peers N/1=127.0.0.1:1 KEY | 2 | a node's name is",
        "--node n1 --peers n1=127.0.0.1:1,n2=db_2:1 KEY | 2 | the host name db_2 has a '_'",
        "--node n1 --peers n1=127.0.0.1:1,n2=a..b:1 KEY | 2 | the host name a..b is not valid",
        "--node n1 --peers n1=127.0.0.1:1,n2=unix:1 KEY | 2 | the host name unix is reserved",
        "--node n1 --peers n1=127.0.0.1:1 --peer-ca x KEY | 2 | needs all of",
        "--node n1 --peers n1=127.0.0.1:1 --raft 0.0.0.0:0 KEY | 1 | not all on loopback"
      })
  void wrongFlagsAreNamed(String flags, int status, String cause) {
    Stream<String> words =
        Splitter.on(' ')
            .splitToStream(flags)
            .map(word -> word.equals("KEY") ? "--signing-key=" + cluster.file("key.pem") : word);
    Cli serve =
        Cli.run(
            Stream.concat(
                    Stream.of(
                        "serve",
                        "--data=" + cluster.file("data"),
                        "--http=127.0.0.1:0",
                        "--grpc=127.0.0.1:0"),
                    words)
                .toArray());
    assertThat(serve.err()).contains(cause);
    assertThat(serve.status()).isEqualTo(status);
  }

  @Test
  void aRaftPortThatIsTakenIsNamed() throws IOException {
    TestServer node = cluster.prepare("n1").get(0);
    try (ServerSocket taken =
        new ServerSocket(
            HostAndPort.fromString(cluster.raftAddress("n1")).getPort(),
            1,
            InetAddress.getLoopbackAddress())) {
      assertThatThrownBy(node::start)
          .hasMessageContaining("cannot listen on 127.0.0.1:" + taken.getLocalPort());
    }
  }

  /**
   * Returns the first index of the log that starts latest. A segment's file is named after its own.
   */
  private static long latestLogStart(TestServer node) {
    return Stream.of(node.data().resolve("cluster/raft").toFile().listFiles(File::isDirectory))
        .mapToLong(
            group ->
                Stream.of(new File(group, "current").list())
                    .filter(name -> name.startsWith("log_"))
                    .mapToLong(name -> Long.parseLong(name.replaceFirst("\\D+(\\d+).*", "$1")))
                    .min()
                    .orElse(0))
        .max()
        .orElseThrow();
  }
}
