package io.financechain.server.app;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.grpc.Channel;
import io.grpc.ManagedChannel;
import io.grpc.ServerBuilder;
import io.grpc.ServerServiceDefinition;
import io.grpc.inprocess.InProcessChannelBuilder;
import io.grpc.inprocess.InProcessServerBuilder;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** Starts gRPC servers, at a port or within the process, and registers how each is stopped. */
final class GrpcServers {
  private final Shutdown shutdown;

  GrpcServers(Shutdown shutdown) {
    this.shutdown = shutdown;
  }

  Channel inProcess(List<ServerServiceDefinition> definitions) throws IOException {
    String name = InProcessServerBuilder.generateName();
    serve(InProcessServerBuilder.forName(name), definitions);
    ManagedChannel channel =
        InProcessChannelBuilder.forName(name).directExecutor().disableRetry().build();
    shutdown.push(channel::shutdownNow);
    return channel;
  }

  @CanIgnoreReturnValue
  io.grpc.Server serve(ServerBuilder<?> builder, List<ServerServiceDefinition> definitions)
      throws IOException {
    io.grpc.Server server = builder.directExecutor().addServices(definitions).build().start();
    shutdown.push(
        () -> {
          try {
            server.shutdown().awaitTermination(Shutdown.GRACE.toMillis(), TimeUnit.MILLISECONDS);
          } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
          }
          server.shutdownNow();
        });
    return server;
  }
}
