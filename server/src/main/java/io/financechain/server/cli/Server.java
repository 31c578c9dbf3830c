package io.financechain.server.cli;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Throwables;
import com.google.common.net.HostAndPort;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.financechain.format.SigningKey;
import io.financechain.format.VerifierKey;
import io.financechain.server.auth.Authenticator;
import io.financechain.server.capacity.Buffers;
import io.financechain.server.capacity.Capacity;
import io.financechain.server.capacity.WriteRates;
import io.financechain.server.cluster.Node;
import io.financechain.server.cluster.NodeOptions;
import io.financechain.server.engine.Engine;
import io.financechain.server.engine.Ledgers;
import io.financechain.server.engine.LocalLedgers;
import io.financechain.server.engine.Room;
import io.financechain.server.gateway.Gateway;
import io.financechain.server.observe.ClusterMeters;
import io.financechain.server.observe.Meters;
import io.financechain.server.rpc.Door;
import io.financechain.server.rpc.Forwarder;
import io.financechain.server.rpc.Services;
import io.financechain.server.store.DataFolder;
import io.financechain.server.store.Store;
import io.financechain.server.store.Stores;
import io.financechain.v1.Asset;
import io.financechain.v1.LedgerServiceGrpc;
import io.grpc.Channel;
import io.grpc.ManagedChannel;
import io.grpc.ServerBuilder;
import io.grpc.ServerServiceDefinition;
import io.grpc.health.v1.HealthCheckResponse.ServingStatus;
import io.grpc.inprocess.InProcessChannelBuilder;
import io.grpc.inprocess.InProcessServerBuilder;
import io.grpc.protobuf.services.HealthStatusManager;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.time.InstantSource;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A running server, with all its parts wired. */
public final class Server implements AutoCloseable {
  private static final Duration GRACE = Duration.ofSeconds(10);

  /** What undoes each step of the start; the last step is undone first. */
  private final Deque<Runnable> stops = new ArrayDeque<>();

  private final HostAndPort httpAddress;
  private final HostAndPort grpcAddress;
  private final HealthStatusManager health = new HealthStatusManager();
  private final Renewals renewals = new Renewals();
  private volatile boolean ready;

  /** A step that needs an address. */
  private interface Binding<T> {
    T run() throws IOException;
  }

  /** What the flags of `serve` say. */
  public record Config(
      Path data,
      HostAndPort http,
      HostAndPort grpc,
      @Nullable Asset defaultAsset,
      @Nullable Path signingKey,
      AccessOptions access,
      ClusterOptions cluster) {}

  /**
   * What only a test changes.
   *
   * @param logs gives each engine its log, in the place of the one that it would have
   */
  public record Workings(
      Capacity capacity,
      Store.Limits limits,
      Engine.Options engines,
      BiFunction<Store, Engine.CommitLog, Engine.CommitLog> logs) {
    static Workings usual(InstantSource clock) {
      return new Workings(
          Capacity.DEFAULT,
          Store.Limits.DEFAULT,
          Engine.Options.defaults(clock),
          (store, log) -> log);
    }
  }

  /** Returns once its ports take calls; or throws, and leaves nothing running. */
  public static Server start(Config config, Workings workings) {
    return new Server(config, workings);
  }

  private Server(Config config, Workings workings) {
    try {
      AccessOptions access = config.access();
      Capacity capacity = workings.capacity();
      InetSocketAddress httpSocket = resolve("--http", config.http());
      InetSocketAddress grpcSocket = resolve("--grpc", config.grpc());
      access.checkExposure("--http", httpSocket);
      access.checkExposure("--grpc", grpcSocket);
      NodeOptions nodeOptions =
          config.cluster().node == null
              ? null
              : config
                  .cluster()
                  .toNodeOptions(
                      resolve("--raft", config.cluster().listenAddress()),
                      config.defaultAsset(),
                      access.insecure,
                      renewals);
      PortTls tls = access.tls(renewals);
      Authenticator authenticator = access.authenticator(workings.engines().clock());
      stops.push(authenticator::close);
      Meters meters = new Meters();
      stops.push(meters::close);
      meters.gauge("ready", "1 while the ledgers are serving", () -> ready ? 1 : 0);
      report(false);

      DataFolder data = DataFolder.open(config.data());
      stops.push(data::close);
      if (nodeOptions == null) {
        data.requireNotOfNode("serve it with --node and --peers");
      }
      SigningKey key = ServerKey.load(config.signingKey(), data);
      Ledgers ledgers =
          ledgers(
              config,
              workings,
              nodeOptions,
              data,
              key,
              meters,
              () -> access.describe(authenticator));
      Node node = ledgers instanceof Node member ? member : null;

      Buffers buffers = new Buffers(capacity.bufferBytes());
      meters.gauge("buffered.bytes", "Large requests and replies on their way", buffers::usedBytes);
      Door door = new Door(authenticator, capacity, buffers, meters);
      stops.push(door::close);
      Services services =
          new Services(
              ledgers,
              node == null ? null : forwarder(node),
              key,
              door,
              new WriteRates(workings.engines().clock()),
              node != null || access.allowReset || !access.asksForTokens());
      List<ServerServiceDefinition> definitions = new ArrayList<>(services.definitions());
      Channel fromPeers = node == null ? null : forPeers(node, definitions);
      definitions.add(door.withoutToken(health.getHealthService()));

      io.grpc.Server grpc =
          listen(
              "--grpc",
              config.grpc(),
              () -> serve(GrpcPort.builder(grpcSocket, tls, capacity, meters, door), definitions));
      Gateway gateway =
          listen(
              "--http",
              config.http(),
              () ->
                  Gateway.start(
                      httpSocket,
                      new Gateway.Parts(
                          inProcess(definitions),
                          access.sites(config.http().getHost()),
                          authenticator,
                          capacity,
                          buffers,
                          meters,
                          tls == null ? null : tls.keys(),
                          tls == null ? null : tls.clients())));
      if (tls != null) {
        tls.onRenewal(() -> gateway.renew(tls.keys(), tls.clients()));
      }
      stops.push(() -> gateway.stop(GRACE));
      // Both ports stop taking connections at once, and then each is given time.
      stops.push(grpc::shutdown);
      stops.push(services::stopStreams);
      stops.push(health::enterTerminalState);
      this.grpcAddress = HostAndPort.fromParts(config.grpc().getHost(), grpc.getPort());
      this.httpAddress = HostAndPort.fromParts(config.http().getHost(), gateway.port());
      if (node != null) {
        join(node, requireNonNull(fromPeers), config.cluster().listenAddress(), meters);
      }
      // Only now, so that a start that fails does not use up the warning of a changed key.
      ServerKey.note(data, VerifierKey.of(key).toString());
      renewals.start();
      stops.push(renewals::close);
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

  /** Reads the TLS files again. */
  void renewCertificates() {
    renewals.renewAll();
  }

  /** Stops listening, finishes the calls in flight, and closes the ledgers. */
  @Override
  public void close() {
    while (!stops.isEmpty()) {
      stops.pop().run();
    }
  }

  private Ledgers ledgers(
      Config config,
      Workings workings,
      @Nullable NodeOptions node,
      DataFolder data,
      SigningKey key,
      Meters meters,
      Supplier<String> accessFlags) {
    Stores stores = new Stores(workings.limits());
    stops.push(stores::close);
    meters.gauge(
        "disk.wait.seconds",
        "How long the oldest write that is under way has taken",
        stores.diskWatch()::longestWaitSeconds);
    Room room = new Room(workings.engines());
    Ledgers.Starter engines =
        (name, store, log) ->
            meters.follow(name, Engine.start(store, workings.logs().apply(store, log), room));
    if (node != null) {
      return new Node(node, data, stores, engines, VerifierKey.of(key), accessFlags);
    }
    Ledgers ledgers = new LocalLedgers(data, config.defaultAsset(), stores, engines, this::report);
    stops.push(ledgers::close);
    return ledgers;
  }

  private Forwarder forwarder(Node node) {
    Forwarder forwarder = new Forwarder(node);
    stops.push(forwarder::close);
    return forwarder;
  }

  /** Other nodes are answered until this one has handed over what it leads. */
  private Channel forPeers(Node node, List<ServerServiceDefinition> services) {
    try {
      Channel channel =
          inProcess(Stream.concat(services.stream(), Stream.of(node.peerService())).toList());
      stops.push(node::close);
      return channel;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private void join(Node node, Channel fromPeers, HostAndPort raft, Meters meters) {
    ClusterMeters.follow(meters, node::status);
    listen(
        "--peers or --raft",
        raft,
        () -> {
          node.start(fromPeers, grpcAddress, httpAddress, this::report);
          return node;
        });
  }

  private Channel inProcess(List<ServerServiceDefinition> definitions) throws IOException {
    String name = InProcessServerBuilder.generateName();
    serve(InProcessServerBuilder.forName(name), definitions);
    ManagedChannel channel =
        InProcessChannelBuilder.forName(name).directExecutor().disableRetry().build();
    stops.push(channel::shutdownNow);
    return channel;
  }

  @CanIgnoreReturnValue
  private io.grpc.Server serve(ServerBuilder<?> builder, List<ServerServiceDefinition> definitions)
      throws IOException {
    io.grpc.Server server = builder.directExecutor().addServices(definitions).build().start();
    stops.push(
        () -> {
          try {
            server.shutdown().awaitTermination(GRACE.toMillis(), TimeUnit.MILLISECONDS);
          } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
          }
          server.shutdownNow();
        });
    return server;
  }

  private void report(boolean serving) {
    ready = serving;
    for (String service :
        List.of(HealthStatusManager.SERVICE_NAME_ALL_SERVICES, LedgerServiceGrpc.SERVICE_NAME)) {
      health.setStatus(service, ready ? ServingStatus.SERVING : ServingStatus.NOT_SERVING);
    }
  }

  private static InetSocketAddress resolve(String flag, HostAndPort address) {
    return listen(
        flag,
        address,
        () ->
            new InetSocketAddress(
                InetAddress.getAllByName(address.getHost())[0], address.getPort()));
  }

  @CanIgnoreReturnValue
  private static <T> T listen(String flag, HostAndPort address, Binding<T> binding) {
    try {
      return binding.run();
    } catch (IOException e) {
      // Netty's native transport puts the system call in front of the cause.
      String cause =
          String.valueOf(Throwables.getRootCause(e).getMessage()).replaceFirst("^bind\\(.*: ", "");
      throw new CommandException(
          "cannot listen on " + address + ": " + cause + "; " + flag + " chooses another address",
          e);
    }
  }
}
