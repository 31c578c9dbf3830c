package io.financechain.server.cli;

import com.google.common.base.Throwables;
import com.google.common.net.HostAndPort;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.financechain.format.SigningKey;
import io.financechain.server.engine.Engine;
import io.financechain.server.engine.Ledgers;
import io.financechain.server.gateway.Gateway;
import io.financechain.server.rpc.Services;
import io.financechain.server.store.DataFolder;
import io.financechain.server.store.Store;
import io.financechain.v1.Asset;
import io.financechain.v1.LedgerServiceGrpc;
import io.grpc.ManagedChannel;
import io.grpc.ServerBuilder;
import io.grpc.ServerServiceDefinition;
import io.grpc.health.v1.HealthCheckResponse.ServingStatus;
import io.grpc.inprocess.InProcessChannelBuilder;
import io.grpc.inprocess.InProcessServerBuilder;
import io.grpc.netty.shaded.io.grpc.netty.NettyServerBuilder;
import io.grpc.protobuf.services.HealthStatusManager;
import io.grpc.protobuf.services.ProtoReflectionService;
import io.grpc.protobuf.services.ProtoReflectionServiceV1;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** A running server, with all its parts wired. */
public final class Server implements AutoCloseable {
  private static final Duration GRACE = Duration.ofSeconds(10);

  /** What undoes each step of the start; the last step is undone first. */
  private final Deque<Runnable> stops = new ArrayDeque<>();

  private final HostAndPort httpAddress;
  private final HostAndPort grpcAddress;

  /** What the flags of `serve` say. */
  public record Config(
      Path data,
      HostAndPort http,
      HostAndPort grpc,
      @Nullable Asset defaultAsset,
      @Nullable Path signingKey) {}

  /** Returns once both ports take calls; or throws, and leaves nothing running. */
  public static Server start(Config config, Store.Limits limits, Function<Store, Engine> engines) {
    return new Server(config, limits, engines);
  }

  private Server(Config config, Store.Limits limits, Function<Store, Engine> engines) {
    try {
      DataFolder data = DataFolder.open(config.data());
      stops.push(data::close);
      SigningKey key = signingKey(config, data);
      HealthStatusManager health = new HealthStatusManager();
      Ledgers ledgers =
          new Ledgers(data, config.defaultAsset(), limits, engines, ready -> report(health, ready));
      stops.push(ledgers::close);
      Services services = new Services(ledgers, key);
      List<ServerServiceDefinition> definitions = new ArrayList<>(services.definitions());
      definitions.add(health.getHealthService().bindService());

      io.grpc.Server grpc = listenForGrpc(config.grpc(), definitions);
      Gateway gateway = listenForHttp(config.http(), definitions);
      // Both ports stop taking connections at once, and then each is given time.
      stops.push(grpc::shutdown);
      stops.push(services::stopWatches);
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

  @SuppressWarnings("deprecation") // Many tools still ask for v1alpha reflection first, or only.
  private io.grpc.Server listenForGrpc(
      HostAndPort address, List<ServerServiceDefinition> definitions) {
    try {
      return serve(
          NettyServerBuilder.forAddress(resolve(address))
              .maxInboundMessageSize(Services.MAX_MESSAGE_BYTES)
              .addService(ProtoReflectionServiceV1.newInstance())
              .addService(ProtoReflectionService.newInstance()),
          definitions);
    } catch (IOException e) {
      throw cannotListen("--grpc", address, e);
    }
  }

  private Gateway listenForHttp(HostAndPort address, List<ServerServiceDefinition> definitions) {
    try {
      String name = InProcessServerBuilder.generateName();
      serve(InProcessServerBuilder.forName(name), definitions);
      ManagedChannel channel =
          InProcessChannelBuilder.forName(name).directExecutor().disableRetry().build();
      stops.push(channel::shutdownNow);
      Gateway gateway = Gateway.start(resolve(address), channel);
      stops.push(() -> gateway.stop(GRACE));
      return gateway;
    } catch (IOException e) {
      throw cannotListen("--http", address, e);
    }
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

  private static void report(HealthStatusManager health, boolean ready) {
    for (String service :
        List.of(HealthStatusManager.SERVICE_NAME_ALL_SERVICES, LedgerServiceGrpc.SERVICE_NAME)) {
      health.setStatus(service, ready ? ServingStatus.SERVING : ServingStatus.NOT_SERVING);
    }
  }

  private static InetSocketAddress resolve(HostAndPort address) throws IOException {
    return new InetSocketAddress(InetAddress.getAllByName(address.getHost())[0], address.getPort());
  }

  private static CommandException cannotListen(String flag, HostAndPort address, IOException e) {
    // Netty's native transport puts the system call in front of the cause.
    String cause =
        String.valueOf(Throwables.getRootCause(e).getMessage()).replaceFirst("^bind\\(.*: ", "");
    return new CommandException(
        "cannot listen on " + address + ": " + cause + "; " + flag + " chooses another address", e);
  }
}
