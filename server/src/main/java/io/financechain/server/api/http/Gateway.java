package io.financechain.server.api.http;

import static com.google.common.base.Preconditions.checkState;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.financechain.server.api.auth.Authenticator;
import io.financechain.server.api.limits.Buffers;
import io.financechain.server.api.limits.Capacity;
import io.financechain.server.api.metrics.Meters;
import io.grpc.Channel;
import io.vertx.core.DeploymentOptions;
import io.vertx.core.Future;
import io.vertx.core.VerticleBase;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.file.FileSystemOptions;
import io.vertx.core.http.ClientAuth;
import io.vertx.core.http.HttpServer;
import io.vertx.core.http.HttpServerOptions;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.net.KeyCertOptions;
import io.vertx.core.net.ServerSSLOptions;
import io.vertx.core.net.TrustOptions;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.TrustManagerFactory;
import org.jspecify.annotations.Nullable;

/** The HTTP server: one listener on each event loop, all on one port. */
public final class Gateway {
  /** With the method and the version, which are on its line. */
  static final int URL_BYTES = 4096;

  private final Vertx vertx;
  private final List<HttpServer> listeners = new CopyOnWriteArrayList<>();

  /**
   * What a gateway works with.
   *
   * @param keys for TLS, or null for plain HTTP
   * @param clients who must have signed a caller's certificate, or null if none is asked for
   */
  public record Parts(
      Channel services,
      OriginPolicy originPolicy,
      Cors cors,
      Authenticator authenticator,
      Capacity capacity,
      Buffers buffers,
      Meters meters,
      @Nullable KeyManagerFactory keys,
      @Nullable TrustManagerFactory clients) {}

  private Gateway(Vertx vertx) {
    this.vertx = vertx;
  }

  /** Starts listening, on any free port if the address has port 0. */
  public static Gateway start(InetSocketAddress address, Parts parts) throws IOException {
    int loops = Math.max(1, Runtime.getRuntime().availableProcessors() / 2);
    Gateway gateway = new Gateway(newVertx(loops));
    Router router = new Router(parts);
    AtomicInteger open = new AtomicInteger();
    parts.meters().gauge("http.connections", "Open HTTP connections", open::get);
    try {
      join(
          gateway.vertx.deployVerticle(
              () ->
                  gateway
                  .new Listener(address, parts, router, new Connections(parts.capacity(), open)),
              new DeploymentOptions().setInstances(loops)));
    } catch (CompletionException e) {
      join(gateway.vertx.close());
      throw new IOException(e.getCause());
    }
    return gateway;
  }

  /** Loads its code. The server that it makes for that never listens. */
  public static void preload() {
    checkState(!Route.ALL.isEmpty());
    Vertx vertx = newVertx(1);
    vertx.createHttpServer(new HttpServerOptions());
    join(vertx.close());
  }

  private static Vertx newVertx(int loops) {
    // With its file cache on, Vert.x leaves a temporary folder behind whenever it is killed.
    FileSystemOptions noFiles =
        new FileSystemOptions().setClassPathResolvingEnabled(false).setFileCachingEnabled(false);
    return Vertx.vertx(
        new VertxOptions()
            .setEventLoopPoolSize(loops)
            .setWorkerPoolSize(loops + 1)
            .setFileSystemOptions(noFiles));
  }

  public int port() {
    return listeners.get(0).actualPort();
  }

  /** Has new connections use other TLS files, and resume no earlier session. */
  public void renew(KeyManagerFactory keys, @Nullable TrustManagerFactory clients) {
    ServerSSLOptions tls = withTls(new HttpServerOptions(), keys, clients).getSslOptions();
    listeners.forEach(listener -> join(listener.updateSSLOptions(tls, true)));
  }

  @CanIgnoreReturnValue
  private static HttpServerOptions withTls(
      HttpServerOptions options, KeyManagerFactory keys, @Nullable TrustManagerFactory clients) {
    options.setSsl(true).setUseAlpn(false).setKeyCertOptions(KeyCertOptions.wrap(keys));
    if (clients != null) {
      options.setClientAuth(ClientAuth.REQUIRED).setTrustOptions(TrustOptions.wrap(clients));
    }
    return options;
  }

  /** Stops listening, and gives the requests in flight some time to finish. */
  public void stop(Duration grace) {
    join(
        Future.join(
            listeners.stream()
                .map(listener -> listener.shutdown(grace.toMillis(), TimeUnit.MILLISECONDS))
                .toList()));
    join(vertx.close());
  }

  private static void join(Future<?> future) {
    future.toCompletionStage().toCompletableFuture().join();
  }

  private final class Listener extends VerticleBase {
    private final InetSocketAddress address;
    private final Parts parts;
    private final Router router;
    private final Connections connections;

    Listener(InetSocketAddress address, Parts parts, Router router, Connections connections) {
      this.address = address;
      this.parts = parts;
      this.router = router;
      this.connections = connections;
    }

    @Override
    public Future<?> start() {
      HttpServerOptions options =
          new HttpServerOptions()
              .setHttp2ClearTextEnabled(false)
              .setPerFrameWebSocketCompressionSupported(false)
              .setPerMessageWebSocketCompressionSupported(false)
              .setAcceptBacklog(8192)
              .setMaxInitialLineLength(URL_BYTES)
              .setMaxHeaderSize(Capacity.HEADER_BYTES);
      if (parts.keys() != null) {
        withTls(options, parts.keys(), parts.clients());
      }
      vertx.setPeriodic(parts.capacity().sweepMillis(), timer -> connections.closeLate());
      // Listeners share a free port only if they ask for it by the same negative number.
      int port = address.getPort() == 0 ? -1 : address.getPort();
      return vertx
          .createHttpServer(options)
          .connectionHandler(connections::opened)
          // A failed handshake is the caller's to see, and would let anyone fill the log.
          .exceptionHandler(failure -> {})
          .requestHandler(request -> take(request, router::route))
          .invalidRequestHandler(request -> take(request, Router::refuseMalformed))
          .listen(port, address.getAddress().getHostAddress())
          .onSuccess(listeners::add);
    }

    private void take(HttpServerRequest request, Consumer<Exchange> handler) {
      Connections.Watchdog watchdog = connections.admit(request);
      if (watchdog != null) {
        handler.accept(new Exchange(request, watchdog, parts));
      }
    }
  }
}
