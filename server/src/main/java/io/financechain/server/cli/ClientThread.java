package io.financechain.server.cli;

import io.grpc.ChannelCredentials;
import io.grpc.ManagedChannelBuilder;
import io.grpc.netty.shaded.io.grpc.netty.NettyChannelBuilder;
import io.grpc.netty.shaded.io.netty.channel.EventLoopGroup;
import io.grpc.netty.shaded.io.netty.channel.MultiThreadIoEventLoopGroup;
import io.grpc.netty.shaded.io.netty.channel.nio.NioIoHandler;
import io.grpc.netty.shaded.io.netty.channel.socket.nio.NioSocketChannel;
import io.grpc.netty.shaded.io.netty.util.concurrent.DefaultThreadFactory;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The event loop of a command's calls. gRPC's own outlives its channels, and at exit the JVM waits
 * 0.3 seconds for a thread that is in a system call.
 */
final class ClientThread {
  // Guarded by the class.
  private static @Nullable EventLoopGroup loop;

  private ClientThread() {}

  static synchronized ManagedChannelBuilder<?> channelBuilder(
      String target, ChannelCredentials credentials) {
    if (loop == null) {
      loop =
          new MultiThreadIoEventLoopGroup(
              1, new DefaultThreadFactory("client", /* daemon= */ true), NioIoHandler.newFactory());
    }
    return NettyChannelBuilder.forTarget(target, credentials)
        .eventLoopGroup(loop)
        .channelType(NioSocketChannel.class);
  }

  /** Ends it, if it was started. No call can be made afterwards. */
  static synchronized void stop() {
    if (loop != null) {
      loop.shutdownGracefully(0, 0, TimeUnit.SECONDS).awaitUninterruptibly(300);
    }
  }
}
