package io.financechain.server.app;

import static java.util.Objects.requireNonNull;

import com.google.common.net.HostAndPort;
import io.financechain.format.SigningKey;
import io.financechain.format.VerifierKey;
import io.financechain.server.api.auth.Authenticator;
import io.financechain.server.api.grpc.CallGate;
import io.financechain.server.api.grpc.Forwarder;
import io.financechain.server.api.grpc.LocalChannel;
import io.financechain.server.api.grpc.Services;
import io.financechain.server.api.http.Gateway;
import io.financechain.server.api.limits.Buffers;
import io.financechain.server.api.limits.Capacity;
import io.financechain.server.api.limits.WriteRates;
import io.financechain.server.api.metrics.ClusterMeters;
import io.financechain.server.api.metrics.Meters;
import io.financechain.server.api.metrics.Traces;
import io.financechain.server.cluster.Node;
import io.financechain.server.cluster.raft.NodeOptions;
import io.financechain.server.engine.Engine;
import io.financechain.server.engine.Ledgers;
import io.financechain.server.engine.LocalLedgers;
import io.financechain.server.engine.MemoryBudget;
import io.financechain.server.ledger.Asset;
import io.financechain.server.store.Store;
import io.financechain.server.store.folder.DataFolder;
import io.financechain.server.store.folder.Migration;
import io.financechain.server.store.folder.Stores;
import io.financechain.server.store.index.StoreLimits;
import io.financechain.v1.ResetRequest;
import io.grpc.Channel;
import io.grpc.ServerServiceDefinition;
import io.opentelemetry.api.OpenTelemetry;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A running server, with all its parts wired. */
public final class Server implements AutoCloseable {
  private final Shutdown shutdown = new Shutdown();
  private final GrpcServers grpcServers = new GrpcServers(shutdown);
  private final Ledgers ledgers;
  private final HostAndPort httpAddress;
  private final HostAndPort grpcAddress;
  private final Readiness readiness = new Readiness();
  private final TlsRenewals renewals = new TlsRenewals();

  /** What the flags of `serve` say. */
  public record Config(
      Path data,
      HostAndPort http,
      HostAndPort grpc,
      @Nullable Asset defaultAsset,
      boolean makesStrict,
      @Nullable Path signingKey,
      AccessOptions access,
      ClusterOptions cluster,
      ProofOptions proofs) {}

  /**
   * What only a test changes.
   *
   * @param logs gives each engine its log, in the place of the one that it would have
   * @param telemetry null to record no spans
   */
  public record Tuning(
      Capacity capacity,
      StoreLimits limits,
      Engine.Options engines,
      BiFunction<Store, Engine.CommitLog, Engine.CommitLog> logs,
      @Nullable OpenTelemetry telemetry) {
    public static Tuning usual(InstantSource clock) {
      return new Tuning(
          Capacity.DEFAULT,
          StoreLimits.DEFAULT,
          Engine.Options.defaults(clock),
          (store, log) -> log,
          Traces.installed());
    }
  }

  /** Returns once its ports take calls; or throws, and leaves nothing running. */
  public static Server start(Config config, Tuning tuning) {
    return new Server(config, tuning);
  }

  private Server(Config config, Tuning tuning) {
    try {
      Preloading.begin();
      AccessOptions access = config.access();
      Capacity capacity = tuning.capacity();
      InetSocketAddress httpSocket = Addresses.resolve("--http", config.http());
      InetSocketAddress grpcSocket = Addresses.resolve("--grpc", config.grpc());
      access.checkExposure("--http", httpSocket);
      access.checkExposure("--grpc", grpcSocket);
      NodeOptions nodeOptions =
          config.cluster().node == null
              ? null
              : config
                  .cluster()
                  .toNodeOptions(
                      Addresses.resolve("--raft", config.cluster().listenAddress()),
                      config.defaultAsset(),
                      config.makesStrict(),
                      access.insecure,
                      renewals);
      ProofWork proofs = new ProofWork(config.proofs());
      PortTls tls = access.tls(renewals);
      Authenticator authenticator = access.authenticator(tuning.engines().clock());
      shutdown.push(authenticator::close);
      Meters meters = new Meters();
      shutdown.push(meters::close);
      meters.gauge("ready", "1 while the ledgers are serving", () -> readiness.isReady() ? 1 : 0);
      readiness.report(false);

      DataFolder data = DataFolder.open(config.data());
      shutdown.push(data::close);
      if (nodeOptions == null) {
        data.requireNotOfNode("serve it with --node and --peers");
      }
      SigningKey key = ServerKey.load(config.signingKey(), data);
      Migration.run(data);
      this.ledgers =
          ledgers(
              config,
              tuning,
              nodeOptions,
              data,
              key,
              meters,
              proofs,
              () -> access.describe(authenticator));
      Node node = ledgers instanceof Node member ? member : null;

      Preloading.await();
      Buffers buffers = new Buffers(capacity.bufferBytes());
      meters.gauge("buffered.bytes", "Large requests and replies on their way", buffers::usedBytes);
      CallGate gate =
          new CallGate(authenticator, capacity, buffers, meters, new Traces(tuning.telemetry()));
      shutdown.push(gate::close);
      Services services =
          new Services(
              ledgers,
              node == null ? null : forwarder(node),
              proofs.start(key, data, tuning.engines().clock(), meters, shutdown),
              gate,
              new WriteRates(tuning.engines().clock()),
              node != null || access.allowReset || !access.asksForTokens());
      List<ServerServiceDefinition> definitions = new ArrayList<>(services.definitions());
      Channel fromPeers = node == null ? null : forPeers(node, definitions);
      definitions.add(gate.withoutToken(readiness.healthService()));

      io.grpc.Server grpc =
          Addresses.listen(
              "--grpc",
              config.grpc(),
              () ->
                  grpcServers.serve(
                      GrpcPort.builder(grpcSocket, tls, capacity, meters, gate), definitions));
      Gateway gateway =
          Addresses.listen(
              "--http",
              config.http(),
              () ->
                  Gateway.start(
                      httpSocket,
                      new Gateway.Parts(
                          new LocalChannel(
                              services.definitions(), grpcServers.inProcess(definitions)),
                          access.originPolicy(config.http().getHost()),
                          access.cors(),
                          authenticator,
                          capacity,
                          buffers,
                          meters,
                          tls == null ? null : tls.keys(),
                          tls == null ? null : tls.clients())));
      if (tls != null) {
        tls.onRenewal(() -> gateway.renew(tls.keys(), tls.clients()));
      }
      shutdown.push(() -> gateway.stop(Shutdown.GRACE));
      // Both ports stop taking connections at once, and then each is given time.
      shutdown.push(grpc::shutdown);
      shutdown.push(services::stopStreams);
      shutdown.push(readiness::stop);
      this.grpcAddress = HostAndPort.fromParts(config.grpc().getHost(), grpc.getPort());
      this.httpAddress = HostAndPort.fromParts(config.http().getHost(), gateway.port());
      if (node != null) {
        join(node, requireNonNull(fromPeers), config.cluster().listenAddress(), meters);
      }
      // Only now, so that a start that fails does not use up the warning of a changed key.
      ServerKey.note(data, VerifierKey.of(key).toString());
      renewals.start();
      shutdown.push(renewals::close);
    } catch (RuntimeException e) {
      close();
      throw e;
    }
  }

  public HostAndPort httpAddress() {
    return httpAddress;
  }

  public HostAndPort grpcAddress() {
    return grpcAddress;
  }

  /** Empties every ledger, whatever the flags allow callers. */
  public void resetAll() {
    ledgers
        .list()
        .join()
        .keySet()
        .forEach(name -> ledgers.reset(ResetRequest.newBuilder().setLedger(name).build()).join());
  }

  /** Reads the TLS files again. */
  public void renewCertificates() {
    renewals.renewAll();
  }

  /** Stops listening, finishes the calls in flight, and closes the ledgers. */
  @Override
  public void close() {
    shutdown.run();
  }

  private Ledgers ledgers(
      Config config,
      Tuning tuning,
      @Nullable NodeOptions node,
      DataFolder data,
      SigningKey key,
      Meters meters,
      ProofWork proofs,
      Supplier<String> accessFlags) {
    Stores stores = new Stores(tuning.limits());
    shutdown.push(stores::close);
    meters.gauge(
        "disk.wait.seconds",
        "How long the oldest write that is under way has taken",
        stores.diskWatch()::longestWaitSeconds);
    MemoryBudget memory = new MemoryBudget(tuning.engines());
    Ledgers.Starter engines =
        (name, store, log) ->
            proofs.attend(
                name,
                meters.follow(name, Engine.start(store, tuning.logs().apply(store, log), memory)));
    if (node != null) {
      return new Node(node, data, stores, engines, VerifierKey.of(key), accessFlags);
    }
    Ledgers local =
        new LocalLedgers(
            data, config.defaultAsset(), config.makesStrict(), stores, engines, readiness::report);
    shutdown.push(local::close);
    return local;
  }

  private Forwarder forwarder(Node node) {
    Forwarder forwarder = new Forwarder(node);
    shutdown.push(forwarder::close);
    return forwarder;
  }

  /** Other nodes are answered until this one has handed over what it leads. */
  private Channel forPeers(Node node, List<ServerServiceDefinition> services) {
    try {
      Channel channel =
          grpcServers.inProcess(
              Stream.concat(services.stream(), Stream.of(node.peerService())).toList());
      shutdown.push(node::close);
      return channel;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private void join(Node node, Channel fromPeers, HostAndPort raft, Meters meters) {
    ClusterMeters.follow(meters, node::status);
    Addresses.listen(
        "--peers or --raft",
        raft,
        () -> {
          node.start(fromPeers, grpcAddress, httpAddress, readiness::report);
          return node;
        });
  }
}
