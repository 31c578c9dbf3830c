package io.financechain.server.sdk;

import static java.math.BigDecimal.ONE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import com.google.protobuf.ByteString;
import io.financechain.client.ClientBuilder;
import io.financechain.client.LedgerClient;
import io.financechain.client.Transaction;
import io.financechain.client.UnavailableException;
import io.financechain.server.Cli;
import io.financechain.server.Identity;
import io.financechain.server.TestServer;
import io.financechain.v1.GetLedgerRequest;
import io.financechain.v1.Ledger;
import io.financechain.v1.LedgerServiceGrpc;
import io.grpc.Server;
import io.grpc.netty.shaded.io.grpc.netty.NettyServerBuilder;
import io.grpc.stub.StreamObserver;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.extension.RegisterExtension;

/**
 * The SDK and the commands over connections that carry nothing. Silence takes real seconds to
 * notice, so the cases run side by side, each with a proxy and a ledger of its own.
 */
class SilenceTest {
  private static final int ALL = Integer.MAX_VALUE;

  /** This only tells a new connection from gRPC's keepalive, which ends one after 30 seconds. */
  private static final long LIMIT_SECONDS = 28;

  @RegisterExtension final TestServer server = new TestServer();
  @RegisterExtension final TestServer secure = new TestServer();

  private final List<DynamicTest> cases = new ArrayList<>();

  private interface Case {
    void run(Proxy proxy, String ledger) throws Exception;
  }

  @TestFactory
  List<DynamicTest> silentConnections() throws Exception {
    Identity identity = Identity.make(secure.file("server"), "EC");
    secure.access.tlsCert = identity.certificate();
    secure.access.tlsKey = identity.key();
    secure.restart();

    start("a write before the handshake", this::writeBeforeTheHandshake);
    start("a write before TLS", (proxy, ledger) -> writeBeforeTls(identity));
    start("a write and a read after the connection had worked", this::callsAfterItHadWorked);
    start("calls that give up early", this::hastyCalls);
    start("an idle watch", (proxy, ledger) -> watch(proxy, ledger, proxy.address(), 1));
    start(
        "a watch with a second server",
        (proxy, ledger) -> watch(proxy, ledger, withServer(proxy), ALL));
    start("a backup", (proxy, ledger) -> backup(proxy, ledger, proxy.address(), 1));
    start(
        "a backup with a second server",
        (proxy, ledger) -> backup(proxy, ledger, withServer(proxy), ALL));
    start("a chain's check with a second server", this::verifyChain);
    start("a backup with no way left", this::backupInVain);
    start("a command", this::command);
    start("an export whose second connection is silent", this::export);
    start("a server that pauses loses no call", this::pause);
    start("a slow server is asked once", (proxy, ledger) -> slowServer());
    return cases;
  }

  private void start(String name, Case steps) {
    String ledger = "ledger" + cases.size();
    try (LedgerClient direct = server.clientBuilder().ledger(ledger).build()) {
      direct.admin().createLedger(ledger);
      direct.deposit("a", ONE);
    }
    FutureTask<Boolean> task =
        new FutureTask<>(
            () -> {
              try (Proxy proxy = new Proxy(server.server().grpcAddress().getPort())) {
                steps.run(proxy, ledger);
              }
              return true;
            });
    new Thread(task).start();
    long end = System.nanoTime() + TimeUnit.SECONDS.toNanos(LIMIT_SECONDS);
    cases.add(dynamicTest(name, () -> task.get(end - System.nanoTime(), TimeUnit.NANOSECONDS)));
  }

  /** No attempt of this client runs out of time within a case. */
  private static ClientBuilder client(String addresses, String ledger) {
    return LedgerClient.builder(addresses).ledger(ledger).timeout(Duration.ofMinutes(2));
  }

  private String withServer(Proxy proxy) {
    return proxy.address() + "," + server.grpcAddress();
  }

  private void writeBeforeTheHandshake(Proxy proxy, String ledger) {
    proxy.silenceFirst(2);
    try (LedgerClient client = client(proxy.address(), ledger).build()) {
      assertThat(client.deposit("a", ONE).balance("a")).isEqualTo("2.00");
    }
  }

  private void writeBeforeTls(Identity identity) throws IOException {
    try (Proxy proxy = new Proxy(secure.server().grpcAddress().getPort());
        LedgerClient client = client(proxy.address(), "").tls(identity.certificate()).build()) {
      proxy.silenceFirst(1);
      assertThat(client.deposit("a", ONE).balance("a")).isEqualTo("1.00");
    }
  }

  private void callsAfterItHadWorked(Proxy proxy, String ledger) {
    try (LedgerClient client = client(proxy.address(), ledger).build()) {
      client.ledger();
      proxy.silenceOpenConnections();
      CompletableFuture<Ledger> read = client.ledgerAsync();
      assertThat(client.deposit("a", ONE).balance("a")).isEqualTo("2.00");
      assertThat(read.join().getSequence()).isBetween(1L, 2L);
    }
  }

  private void hastyCalls(Proxy proxy, String ledger) {
    proxy.silenceFirst(1);
    try (LedgerClient client =
        client(proxy.address(), ledger).timeout(Duration.ofMillis(900)).build()) {
      assertThatThrownBy(client::ledger).isInstanceOf(UnavailableException.class);
      TestServer.await(() -> proxy.accepted.get() > 1);
    }
  }

  private void watch(Proxy proxy, String ledger, String addresses, int silent) {
    try (LedgerClient client = client(addresses, ledger).waitForServer(false).build();
        LedgerClient direct = server.clientBuilder().ledger(ledger).build();
        Stream<Transaction> watch = client.watch(0)) {
      Iterator<Transaction> seen = watch.iterator();
      assertThat(seen.next().sequence()).isEqualTo(1);
      proxy.silenceFirst(silent);
      direct.deposit("a", ONE);
      assertThat(seen.next().sequence()).isEqualTo(2);
    }
  }

  private void backup(Proxy proxy, String ledger, String addresses, int silent) {
    proxy.silenceFirst(silent);
    try (LedgerClient client = client(addresses, ledger).build()) {
      assertThat(size(client.backup())).isPositive();
    }
  }

  private void verifyChain(Proxy proxy, String ledger) {
    proxy.silenceFirst(ALL);
    try (LedgerClient client = client(withServer(proxy), ledger).build()) {
      assertThat(client.verifyChain("a").getValid()).isTrue();
    }
  }

  private void backupInVain(Proxy proxy, String ledger) {
    proxy.silenceFirst(ALL);
    try (LedgerClient client =
        client(proxy.address(), ledger).timeout(Duration.ofSeconds(1)).build()) {
      assertThatThrownBy(() -> size(client.backup()))
          .isInstanceOf(UnavailableException.class)
          .hasMessage("no answer from " + proxy.address() + ": it is silent on every connection");
    }
  }

  private void command(Proxy proxy, String ledger) {
    proxy.silenceFirst(1);
    Cli balance =
        Cli.run("balance", "a", "--timeout", 120, "--server", proxy.address(), "--ledger", ledger);
    assertThat(balance.err()).isEmpty();
    assertThat(balance.out()).contains("1.00");
  }

  private void export(Proxy proxy, String ledger) {
    proxy.silenceOnly(1);
    Cli export =
        Cli.run(
            "export",
            "--out",
            server.file(ledger),
            "--server",
            proxy.address(),
            "--ledger",
            ledger);
    assertThat(export.status()).as(export.err()).isZero();
    assertThat(server.file(ledger)).content().hasLineCount(3);
  }

  private void pause(Proxy proxy, String ledger) {
    AtomicInteger attempts = new AtomicInteger();
    try (LedgerClient client =
        client(proxy.address(), ledger).token(() -> "t" + attempts.incrementAndGet()).build()) {
      client.ledger();
      proxy.silenceFirst(ALL);
      CompletableFuture<Ledger> read = client.ledgerAsync();
      TestServer.await(() -> proxy.accepted.get() > 2);
      proxy.silenceFirst(0);
      assertThat(read.join().getSequence()).isEqualTo(1);
      assertThat(attempts).hasValue(2);
    }
  }

  private void slowServer() throws IOException {
    AtomicInteger calls = new AtomicInteger();
    Server slow =
        NettyServerBuilder.forAddress(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0))
            .addService(
                new LedgerServiceGrpc.LedgerServiceImplBase() {
                  @Override
                  public void getLedger(GetLedgerRequest request, StreamObserver<Ledger> reply) {
                    Ledger answer =
                        Ledger.newBuilder().setSequence(calls.incrementAndGet()).build();
                    CompletableFuture.delayedExecutor(6, TimeUnit.SECONDS)
                        .execute(
                            () -> {
                              reply.onNext(answer);
                              reply.onCompleted();
                            });
                  }
                })
            .build()
            .start();
    try (LedgerClient client = client("127.0.0.1:" + slow.getPort(), "").build()) {
      assertThat(client.ledger().getSequence()).isEqualTo(1);
    } finally {
      slow.shutdownNow();
    }
  }

  private static long size(Stream<ByteString> backup) {
    try (backup) {
      return backup.mapToLong(ByteString::size).sum();
    }
  }
}
