package io.financechain.client;

import com.google.protobuf.MessageLite;
import io.financechain.format.Limits;
import io.financechain.v1.ErrorReason;
import io.grpc.Attributes;
import io.grpc.CallOptions;
import io.grpc.ClientCall;
import io.grpc.ClientStreamTracer;
import io.grpc.Context;
import io.grpc.Deadline;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import java.time.Duration;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A client's servers, with what every call to them shares. */
final class Connection {
  private static final Metadata.Key<String> AUTHORIZATION =
      Metadata.Key.of("authorization", Metadata.ASCII_STRING_MARSHALLER);

  /** With another node to turn to, a silent one is given only as long as an election takes. */
  static final long FAILOVER_NANOS = TimeUnit.SECONDS.toNanos(3);

  private static final long FIRST_PAUSE_MILLIS = 10;
  private static final long OVERLOADED_PAUSE_MILLIS = 100;
  private static final long LONGEST_PAUSE_MILLIS = 1000;

  final Servers servers;
  final String ledger;
  final Duration timeout;
  final boolean waitForServer;

  private final @Nullable Supplier<String> tokens;

  /** What is to run after a pause. */
  private final Set<Pause> pausing = ConcurrentHashMap.newKeySet();

  private volatile boolean aborted;

  Connection(
      Servers servers,
      String ledger,
      @Nullable Supplier<String> tokens,
      Duration timeout,
      boolean waitForServer) {
    this.servers = servers;
    this.ledger = ledger;
    this.tokens = tokens;
    this.timeout = timeout;
    this.waitForServer = waitForServer;
  }

  Deadline newDeadline() {
    return Deadline.after(timeout.toNanos(), TimeUnit.NANOSECONDS);
  }

  /** Returns how long a call with no deadline of its own bears a server that answers nothing. */
  long patienceNanos() {
    return servers.count() > 1 ? FAILOVER_NANOS : Math.max(FAILOVER_NANOS, timeout.toNanos());
  }

  /**
   * Starts one attempt.
   *
   * @param onSent runs if the request may have left this process
   */
  <Q, A> ClientCall<Q, A> start(
      Servers.Server server,
      MethodDescriptor<Q, A> method,
      Q request,
      @Nullable Deadline deadline,
      WatchedChannel.Patience patience,
      Runnable onSent,
      ClientCall.Listener<A> listener) {
    // The server would refuse it too, but gRPC then keeps the stream, and the request, for good.
    if (((MessageLite) request).getSerializedSize() > Limits.MESSAGE_BYTES) {
      throw new InvalidRequestException(
          ErrorReason.REQUEST_TOO_LARGE, "the request is past the limit of 4 MiB");
    }
    Metadata headers = new Metadata();
    if (tokens != null) {
      headers.put(AUTHORIZATION, "Bearer " + token(tokens));
    }
    // A batch holds the writes of many callers, so no one caller's context may cancel it.
    Context outer = Context.ROOT.attach();
    try {
      CallOptions options =
          CallOptions.DEFAULT.withDeadline(deadline).withStreamTracerFactory(tracer(onSent));
      return server.channel().start(method, options, headers, request, patience, listener);
    } finally {
      Context.ROOT.detach(outer);
    }
  }

  /**
   * Returns a random pause that doubles with each round of the servers, and is no shorter than the
   * server asked for. It has the channel try to connect.
   */
  long pauseNanos(int failures, LedgerException last) {
    servers.current().channel().resetConnectBackoff();
    long least =
        last.reason() == ErrorReason.OVERLOADED ? OVERLOADED_PAUSE_MILLIS : FIRST_PAUSE_MILLIS;
    long pause =
        TimeUnit.MILLISECONDS.toNanos(
            Math.min(
                LONGEST_PAUSE_MILLIS, least << Math.min((failures - 1) / servers.count(), 10)));
    return Math.max(pause, Failures.retryDelayNanos(last))
        + ThreadLocalRandom.current().nextLong(pause / 2);
  }

  /** Runs an action on another thread, after a pause or when the client gives up. */
  void after(long nanos, Runnable action) {
    Pause pause = new Pause(action);
    pausing.add(pause);
    CompletableFuture.delayedExecutor(aborted ? 0 : nanos, TimeUnit.NANOSECONDS, Runnable::run)
        .execute(pause::end);
  }

  boolean isAborted() {
    return aborted;
  }

  /** Ends every call. */
  void abort() {
    aborted = true;
    servers.shutDown();
    pausing.forEach(Pause::end);
  }

  /** gRPC would log a header that it cannot send, and with it the token. */
  private static String token(Supplier<String> tokens) {
    String token;
    try {
      token = tokens.get().strip();
    } catch (Exception | Error e) {
      throw new UnavailableException(
          ErrorReason.AUTH_UNAVAILABLE, "the supplier of tokens failed: " + e, e);
    }
    if (!token.chars().allMatch(c -> c > ' ' && c <= '~')) {
      throw new NotAllowedException(
          ErrorReason.UNAUTHENTICATED, "the token has a character that no token has", Map.of());
    }
    return token;
  }

  private static ClientStreamTracer.Factory tracer(Runnable onSent) {
    return new ClientStreamTracer.Factory() {
      @Override
      public ClientStreamTracer newClientStreamTracer(
          ClientStreamTracer.StreamInfo info, Metadata headers) {
        return new ClientStreamTracer() {
          @Override
          public void streamCreated(Attributes transport, Metadata sent) {
            onSent.run();
          }
        };
      }
    };
  }

  private final class Pause {
    private final Runnable action;

    Pause(Runnable action) {
      this.action = action;
    }

    void end() {
      if (pausing.remove(this)) {
        Background.THREADS.execute(action);
      }
    }
  }
}
