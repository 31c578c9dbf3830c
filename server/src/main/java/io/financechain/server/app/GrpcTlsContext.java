package io.financechain.server.app;

import io.grpc.netty.shaded.io.grpc.netty.GrpcSslContexts;
import io.grpc.netty.shaded.io.netty.buffer.ByteBufAllocator;
import io.grpc.netty.shaded.io.netty.handler.ssl.ClientAuth;
import io.grpc.netty.shaded.io.netty.handler.ssl.SslContext;
import io.grpc.netty.shaded.io.netty.handler.ssl.SslContextBuilder;
import java.util.List;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLException;
import javax.net.ssl.SSLSessionContext;
import javax.net.ssl.TrustManagerFactory;

/**
 * The gRPC port's TLS. Each renewal makes a whole new context, so no session of the old one can be
 * resumed, and callers are told of the authorities that count now.
 */
final class GrpcTlsContext extends SslContext {
  private volatile SslContext current;

  GrpcTlsContext(PortTls tls) {
    current = build(tls);
    tls.onRenewal(() -> current = build(tls));
  }

  private static SslContext build(PortTls tls) {
    SslContextBuilder builder = SslContextBuilder.forServer(tls.keys());
    TrustManagerFactory clients = tls.clients();
    if (clients != null) {
      builder.trustManager(clients).clientAuth(ClientAuth.REQUIRE);
    }
    try {
      return GrpcSslContexts.configure(builder).build();
    } catch (SSLException e) {
      throw new ConfigException("cannot use the TLS files for gRPC: " + e.getMessage(), e);
    }
  }

  @Override
  public boolean isClient() {
    return false;
  }

  @Override
  public List<String> cipherSuites() {
    return current.cipherSuites();
  }

  @Override
  @SuppressWarnings("deprecation") // gRPC asks for it, to see that HTTP/2 is offered.
  public io.grpc.netty.shaded.io.netty.handler.ssl.ApplicationProtocolNegotiator
      applicationProtocolNegotiator() {
    return current.applicationProtocolNegotiator();
  }

  @Override
  public SSLEngine newEngine(ByteBufAllocator allocator) {
    return current.newEngine(allocator);
  }

  @Override
  public SSLEngine newEngine(ByteBufAllocator allocator, String peerHost, int peerPort) {
    return current.newEngine(allocator, peerHost, peerPort);
  }

  @Override
  public SSLSessionContext sessionContext() {
    return current.sessionContext();
  }
}
