package io.financechain.server.gateway;

import io.grpc.Channel;
import io.vertx.core.DeploymentOptions;
import io.vertx.core.Future;
import io.vertx.core.VerticleBase;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.file.FileSystemOptions;
import io.vertx.core.http.HttpServer;
import io.vertx.core.http.HttpServerOptions;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;

/** The HTTP server: one listener on each event loop, all on one port. */
public final class Gateway {
  private final Vertx vertx;
  private final List<HttpServer> listeners = new CopyOnWriteArrayList<>();

  private Gateway(Vertx vertx) {
    this.vertx = vertx;
  }

  /** Starts listening, on any free port if the address has port 0. */
  public static Gateway start(InetSocketAddress address, Channel services) throws IOException {
    int loops = Math.max(1, Runtime.getRuntime().availableProcessors() / 2);
    // With its file cache on, Vert.x leaves a temporary folder behind whenever it is killed.
    FileSystemOptions noFiles =
        new FileSystemOptions().setClassPathResolvingEnabled(false).setFileCachingEnabled(false);
    Gateway gateway =
        new Gateway(
            Vertx.vertx(
                new VertxOptions().setEventLoopPoolSize(loops).setFileSystemOptions(noFiles)));
    Router router = new Router(services);
    try {
      join(
          gateway.vertx.deployVerticle(
              () -> gateway.new Listener(address, router),
              new DeploymentOptions().setInstances(loops)));
    } catch (CompletionException e) {
      join(gateway.vertx.close());
      throw new IOException(e.getCause());
    }
    return gateway;
  }

  public int port() {
    return listeners.get(0).actualPort();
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
    private final Router router;

    Listener(InetSocketAddress address, Router router) {
      this.address = address;
      this.router = router;
    }

    @Override
    public Future<?> start() {
      HttpServerOptions options =
          new HttpServerOptions().setHttp2ClearTextEnabled(false).setAcceptBacklog(8192);
      // Listeners share a free port only if they ask for it by the same negative number.
      int port = address.getPort() == 0 ? -1 : address.getPort();
      return vertx
          .createHttpServer(options)
          .requestHandler(router::route)
          .invalidRequestHandler(Router::refuseMalformed)
          .listen(port, address.getAddress().getHostAddress())
          .onSuccess(listeners::add);
    }
  }
}
