package io.financechain.server.cli;

import com.google.common.base.Throwables;
import com.google.common.net.HostAndPort;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.financechain.format.SigningKey;
import io.financechain.server.auth.Authenticator;
import io.financechain.server.capacity.Buffers;
import io.financechain.server.capacity.Capacity;
import io.financechain.server.engine.Engine;
import io.financechain.server.engine.Ledgers;
import io.financechain.server.gateway.Gateway;
import io.financechain.server.observe.Meters;
import io.financechain.server.rpc.Door;
import io.financechain.server.rpc.Services;
import io.financechain.server.store.DataFolder;
import io.financechain.server.store.Store;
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
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.InstantSource;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.TrustManagerFactory;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** A running server, with all its parts wired. */
public final class Server implements AutoCloseable {
  private static final Duration GRACE = Duration.ofSeconds(10);

  /** What undoes each step of the start; the last step is undone first. */
  private final Deque<Runnable> stops = new ArrayDeque<>();

  private final HostAndPort httpAddress;
  private final HostAndPort grpcAddress;
  private volatile boolean ready;

  /** A step that needs an address. */
  private interface Binding<T> {
    T run() throws IOException;
  }

  /** What the flags of `serve` say, and what only a test changes. */
  public record Config(
      Path data,
      HostAndPort http,
      HostAndPort grpc,
      @Nullable Asset defaultAsset,
      @Nullable Path signingKey,
      AccessOptions access,
      Capacity capacity,
      InstantSource clock) {}

  /** Returns once both ports take calls; or throws, and leaves nothing running. */
  public static Server start(Config config, Store.Limits limits, Function<Store, Engine> engines) {
    return new Server(config, limits, engines);
  }

  private Server(Config config, Store.Limits limits, Function<Store, Engine> engines) {
    try {
      AccessOptions access = config.access();
      InetSocketAddress httpSocket = resolve("--http", config.http(), access);
      InetSocketAddress grpcSocket = resolve("--grpc", config.grpc(), access);
      KeyManagerFactory keys = access.keys();
      TrustManagerFactory clients = access.clients();
      Authenticator authenticator = access.authenticator(config.clock());
      stops.push(authenticator::close);
      Meters meters = new Meters();
      stops.push(meters::close);

      DataFolder data = DataFolder.open(config.data());
      stops.push(data::close);
      SigningKey key = signingKey(config, data);
      HealthStatusManager health = new HealthStatusManager();
      Ledgers ledgers =
          new Ledgers(
              data,
              config.defaultAsset(),
              limits,
              store -> meters.follow(Ledgers.DEFAULT, engines.apply(store)),
              serving -> report(health, serving));
      stops.push(ledgers::close);
      meters.gauge("ready", "1 while the ledger is serving", () -> ready ? 1 : 0);

      Buffers buffers = new Buffers(config.capacity().bufferBytes());
      meters.gauge("buffered.bytes", "Large requests and replies on their way", buffers::usedBytes);
      Door door = new Door(authenticator, config.capacity(), buffers, meters);
      stops.push(door::close);
      Services services =
          new Services(ledgers, key, door, access.allowReset || !access.asksForTokens());
      List<ServerServiceDefinition> definitions = new ArrayList<>(services.definitions());
      definitions.add(door.withoutToken(health.getHealthService()));

      io.grpc.Server grpc =
          listen(
              "--grpc",
              config.grpc(),
              () ->
                  serve(
                      GrpcPort.builder(grpcSocket, keys, clients, config.capacity(), meters, door),
                      definitions));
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
                          config.capacity(),
                          buffers,
                          meters,
                          keys,
                          clients)));
      stops.push(() -> gateway.stop(GRACE));
      // Both ports stop taking connections at once, and then each is given time.
      stops.push(grpc::shutdown);
      stops.push(services::stopStreams);
      stops.push(health::enterTerminalState);
      this.grpcAddress = HostAndPort.fromParts(config.grpc().getHost(), grpc.getPort());
      this.httpAddress = HostAndPort.fromParts(config.http().getHost(), gateway.port());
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

  /** Stops listening, finishes the calls in flight, and closes the ledgers. */
  @Override
  public void close() {
    while (!stops.isEmpty()) {
      stops.pop().run();
    }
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

  private static SigningKey signingKey(Config config, DataFolder data) {
    if (config.signingKey() != null) {
      return KeyFiles.read(config.signingKey());
    }
    Path file = data.signingKeyFile();
    if (Files.exists(file)) {
      return KeyFiles.read(file);
    }
    SigningKey key = KeyFiles.create(file);
    if (data.ledger(Ledgers.DEFAULT).exists()) {
      LoggerFactory.getLogger(Server.class)
          .warn(
              "The data folder has a ledger but no signing key, so {} was made. Earlier checkpoints need the earlier verifier key.",
              file);
    }
    return key;
  }

  private void report(HealthStatusManager health, boolean serving) {
    ready = serving;
    for (String service :
        List.of(HealthStatusManager.SERVICE_NAME_ALL_SERVICES, LedgerServiceGrpc.SERVICE_NAME)) {
      health.setStatus(service, ready ? ServingStatus.SERVING : ServingStatus.NOT_SERVING);
    }
  }

  private static InetSocketAddress resolve(String flag, HostAndPort address, AccessOptions access) {
    InetSocketAddress socket =
        listen(
            flag,
            address,
            () ->
                new InetSocketAddress(
                    InetAddress.getAllByName(address.getHost())[0], address.getPort()));
    access.checkExposure(flag, socket);
    return socket;
  }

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
