package io.financechain.server.cluster.members;

import static java.util.Objects.requireNonNullElse;
import static java.util.concurrent.CompletableFuture.completedFuture;

import com.google.common.base.Throwables;
import com.google.common.net.HostAndPort;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.financechain.format.Limits;
import io.financechain.server.cluster.raft.LogThrottle;
import io.financechain.server.cluster.raft.NodeOptions;
import io.financechain.server.store.v1.NodeReport;
import io.financechain.server.store.v1.ReportRequest;
import io.grpc.CallOptions;
import io.grpc.Channel;
import io.grpc.ChannelCredentials;
import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import io.grpc.Status;
import io.grpc.TlsChannelCredentials;
import io.grpc.stub.ClientCalls;
import io.grpc.stub.StreamObserver;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The connection to one Raft address, and what the node there last said. */
public final class PeerLink implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(PeerLink.class);
  private static final long SILENCE_MILLIS = 2000;
  private static final int FAILURES_OF_A_CHANNEL = 10;

  public final String address;

  private final NodeOptions.@Nullable MutualTls tls;
  private final LogThrottle repeats = new LogThrottle();

  private volatile ManagedChannel channel;
  private volatile @Nullable NodeReport report;
  private volatile String problem = "it has not answered yet";

  // Guarded by this.
  private CompletableFuture<@Nullable NodeReport> asking = completedFuture(null);
  private boolean closed;
  private int failuresInARow;

  PeerLink(String address, NodeOptions.@Nullable MutualTls tls) {
    this.address = address;
    this.tls = tls;
    this.channel = connect();
  }

  Channel channel() {
    return channel;
  }

  /** Returns null while the node does not answer. */
  @Nullable NodeReport report() {
    return report;
  }

  /** Returns why it does not. */
  String problem() {
    return problem;
  }

  /** Asks for a report, unless one is on its way. The future gives null if none comes. */
  @CanIgnoreReturnValue
  synchronized CompletableFuture<@Nullable NodeReport> poll() {
    if (asking.isDone()) {
      CompletableFuture<@Nullable NodeReport> answer = new CompletableFuture<>();
      asking = answer;
      channel.resetConnectBackoff();
      ClientCalls.asyncUnaryCall(
          channel.newCall(
              PeerService.REPORT,
              CallOptions.DEFAULT.withDeadlineAfter(SILENCE_MILLIS, TimeUnit.MILLISECONDS)),
          ReportRequest.getDefaultInstance(),
          new StreamObserver<>() {
            @Override
            public void onNext(NodeReport said) {
              heard(said);
            }

            @Override
            public void onError(Throwable failure) {
              lost(failure);
              answer.complete(null);
            }

            @Override
            public void onCompleted() {
              answer.complete(report);
            }
          });
    }
    return asking;
  }

  @Override
  public synchronized void close() {
    closed = true;
    channel.shutdownNow();
  }

  private synchronized void heard(NodeReport said) {
    failuresInARow = 0;
    if (report == null) {
      LOG.info("The node {} answers at {}", said.getIdentity().getNode().getName(), address);
    }
    report = said;
  }

  private synchronized void lost(Throwable failure) {
    boolean silent = Status.fromThrowable(failure).getCode() == Status.Code.DEADLINE_EXCEEDED;
    problem =
        silent
            ? "it is silent"
            : requireNonNullElse(
                    Throwables.getRootCause(failure).getMessage(), "the connection was closed")
                .replaceFirst("^\\w+\\(\\.\\.\\) failed[^:]*: ", "");
    NodeReport last = report;
    report = null;
    if (closed) {
      return;
    }
    boolean isNews = repeats.isNews(problem);
    if (last != null) {
      LOG.warn(
          "The node {} does not answer at {}: {}",
          last.getIdentity().getNode().getName(),
          address,
          problem);
    } else if (isNews) {
      LOG.info("No node answers at {}: {}", address, problem);
    }
    if (isNews && tls != null) {
      tls.checkOwnCertificate();
    }
    // A node that is paused or cut off closes nothing, and the calls forwarded to it would hang.
    // While an attempt to connect hangs, gRPC repeats the failure of the one before.
    if (silent || ++failuresInARow >= FAILURES_OF_A_CHANNEL) {
      failuresInARow = 0;
      ManagedChannel stuck = channel;
      channel = connect();
      stuck.shutdownNow();
    }
  }

  private ManagedChannel connect() {
    HostAndPort peer = HostAndPort.fromString(address);
    ChannelCredentials credentials =
        tls == null
            ? InsecureChannelCredentials.create()
            : TlsChannelCredentials.newBuilder()
                .keyManager(tls.keys())
                .trustManager(tls.trust())
                .build();
    return Grpc.newChannelBuilderForAddress(peer.getHost(), peer.getPort(), credentials)
        .proxyDetector(target -> null)
        .disableRetry()
        .maxInboundMessageSize(2 * Limits.MESSAGE_BYTES)
        .build();
  }
}
