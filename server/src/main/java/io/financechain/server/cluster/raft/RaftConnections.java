package io.financechain.server.cluster.raft;

import com.google.common.util.concurrent.Uninterruptibles;
import java.io.Closeable;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import org.apache.ratis.protocol.RaftPeerId;
import org.apache.ratis.thirdparty.io.grpc.CallOptions;
import org.apache.ratis.thirdparty.io.grpc.ManagedChannel;
import org.apache.ratis.thirdparty.io.grpc.Status;
import org.apache.ratis.thirdparty.io.grpc.StatusRuntimeException;
import org.apache.ratis.thirdparty.io.grpc.stub.ClientCalls;
import org.apache.ratis.util.PeerProxyMap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Replaces those of Ratis's connections that have fallen silent, as when a firewall has forgotten
 * them. Ratis has no keepalive and no setting for one, and would wait on such a connection for
 * ever.
 */
final class RaftConnections {
  private static final Logger LOG = LoggerFactory.getLogger(RaftConnections.class);
  private static final Duration BETWEEN_PINGS = Duration.ofSeconds(1);
  private static final Duration SILENCE = Duration.ofSeconds(3);

  /** The port between nodes has no such call, and says so at once. Any answer will do. */
  private static final String PING = "Ping/Ping";

  private final PeerProxyMap<? extends Closeable> clients;
  private final Executor threads;
  private final Set<RaftPeerId> busy = ConcurrentHashMap.newKeySet();
  private final Set<RaftPeerId> silent = ConcurrentHashMap.newKeySet();

  RaftConnections(PeerProxyMap<? extends Closeable> clients, Executor threads) {
    this.clients = clients;
    this.threads = threads;
  }

  /** Tries the connections to a peer, unless it has just done so. It does not block. */
  void check(RaftPeerId peer) {
    if (busy.add(peer)) {
      threads.execute(
          () -> {
            try {
              replaceIfSilent(peer);
            } catch (IOException e) {
              LOG.debug("The connections to {} are closing", peer, e);
            } finally {
              Uninterruptibles.sleepUninterruptibly(BETWEEN_PINGS);
              busy.remove(peer);
            }
          });
    }
  }

  private void replaceIfSilent(RaftPeerId peer) throws IOException {
    Closeable client = clients.getProxy(peer);
    List<ManagedChannel> channels =
        List.of(
            RatisFields.get(client, "channel", ManagedChannel.class),
            RatisFields.get(client, "hbChannel", ManagedChannel.class));
    if (channels.stream().noneMatch(RaftConnections::isSilent)) {
      silent.remove(peer);
      return;
    }
    if (silent.add(peer)) {
      LOG.warn("A connection to {} gets no answer, and is replaced", peer);
    }
    // Ratis puts new channels in place at once, and then waits seconds for the calls on the old.
    // Those must fail only after that, or a sender may never turn to the new ones.
    CompletableFuture<Void> reset =
        CompletableFuture.runAsync(() -> clients.resetProxy(peer), threads);
    while (!reset.isDone() && channels.stream().noneMatch(ManagedChannel::isShutdown)) {
      Uninterruptibles.sleepUninterruptibly(Duration.ofMillis(1));
    }
    channels.forEach(ManagedChannel::shutdownNow);
    reset.join();
  }

  private static boolean isSilent(ManagedChannel channel) {
    // After a long outage, gRPC would wait up to two minutes before it tries again.
    channel.resetConnectBackoff();
    try {
      ClientCalls.blockingUnaryCall(
          channel,
          RaftPort.method(PING),
          // Else an attempt to connect that hangs would repeat the failure of the one before.
          CallOptions.DEFAULT
              .withWaitForReady()
              .withDeadlineAfter(SILENCE.toMillis(), TimeUnit.MILLISECONDS),
          new byte[0]);
      return false;
    } catch (StatusRuntimeException answer) {
      return answer.getStatus().getCode() == Status.Code.DEADLINE_EXCEEDED;
    }
  }
}
