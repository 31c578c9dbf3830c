package io.financechain.server.app;

import io.financechain.format.Limits;
import io.financechain.server.api.grpc.CallGate;
import io.financechain.server.api.limits.Capacity;
import io.financechain.server.api.metrics.Meters;
import io.financechain.server.shares.Holder;
import io.grpc.Attributes;
import io.grpc.InsecureServerCredentials;
import io.grpc.ServerBuilder;
import io.grpc.ServerCredentials;
import io.grpc.ServerTransportFilter;
import io.grpc.inprocess.InProcessChannelBuilder;
import io.grpc.netty.shaded.io.grpc.netty.NettyServerBuilder;
import io.grpc.netty.shaded.io.grpc.netty.NettySslContextServerCredentials;
import io.grpc.protobuf.services.ProtoReflectionService;
import io.grpc.protobuf.services.ProtoReflectionServiceV1;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** The settings of the gRPC port. */
final class GrpcPort {
  private static final int CALLS_PER_CONNECTION = 1024;
  private static final int HANDSHAKE_SECONDS = 10;
  private static final int MIN_PING_SECONDS = 5;
  private static final Attributes.Key<Boolean> COUNTED = Attributes.Key.create("counted");

  private GrpcPort() {}

  @SuppressWarnings("deprecation") // Many tools still ask for v1alpha reflection first, or only.
  static ServerBuilder<?> builder(
      InetSocketAddress address,
      @Nullable PortTls tls,
      Capacity capacity,
      Meters meters,
      CallGate gate) {
    long patience = capacity.patience().toMillis();
    ServerCredentials credentials =
        tls == null
            ? InsecureServerCredentials.create()
            : NettySslContextServerCredentials.create(new GrpcTlsContext(tls));
    return NettyServerBuilder.forAddress(address, credentials)
        .maxInboundMetadataSize(Capacity.GRPC_HEADER_BYTES)
        .maxInboundMessageSize(Limits.MESSAGE_BYTES)
        .maxConcurrentCallsPerConnection(CALLS_PER_CONNECTION)
        .handshakeTimeout(
            Math.min(patience, TimeUnit.SECONDS.toMillis(HANDSHAKE_SECONDS)), TimeUnit.MILLISECONDS)
        .maxConnectionIdle(patience, TimeUnit.MILLISECONDS)
        .keepAliveTime(patience, TimeUnit.MILLISECONDS)
        .permitKeepAliveTime(MIN_PING_SECONDS, TimeUnit.SECONDS)
        .permitKeepAliveWithoutCalls(true)
        .addTransportFilter(counter(capacity.connections(), meters))
        .addStreamTracerFactory(CallGate.inboundStreams())
        .addService(gate.withoutToken(ProtoReflectionServiceV1.newInstance()))
        .addService(gate.withoutToken(ProtoReflectionService.newInstance()));
  }

  /** Loads its code. The server that it makes for that never listens. */
  static void preload() {
    NettyServerBuilder.forAddress(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0))
        .addService(ProtoReflectionServiceV1.newInstance())
        .build()
        .shutdownNow();
    InProcessChannelBuilder.forName("preloading").build().shutdownNow();
  }

  private static ServerTransportFilter counter(int limit, Meters meters) {
    Semaphore room = new Semaphore(limit);
    meters.gauge(
        "grpc.connections", "Open gRPC connections", () -> limit - room.availablePermits());
    return new ServerTransportFilter() {
      @Override
      public Attributes transportReady(Attributes connection) {
        // gRPC closes a connection whose filter throws.
        if (!room.tryAcquire()) {
          throw Capacity.overloaded("connections", Holder.ANYONE);
        }
        return connection.toBuilder().set(COUNTED, true).build();
      }

      @Override
      public void transportTerminated(@Nullable Attributes connection) {
        if (connection != null && connection.get(COUNTED) != null) {
          room.release();
        }
      }
    };
  }
}
