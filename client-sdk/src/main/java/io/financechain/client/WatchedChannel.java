package io.financechain.client;

import com.google.protobuf.Empty;
import com.google.protobuf.MessageLite;
import io.grpc.CallOptions;
import io.grpc.ClientCall;
import io.grpc.ClientStreamTracer;
import io.grpc.ForwardingClientCallListener.SimpleForwardingClientCallListener;
import io.grpc.ManagedChannel;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.Status;
import io.grpc.protobuf.ProtoUtils;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;

/** A gRPC channel that knows its open calls, and whether anything comes back over it. */
final class WatchedChannel {
  /**
   * A server answers this at once, with no token and however slow its ledgers are. gRPC's own pings
   * would not do: it sends none before the handshake, and at most one in 10 seconds.
   */
  private static final MethodDescriptor<Empty, Empty> HEALTH_CHECK =
      MethodDescriptor.newBuilder(
              ProtoUtils.marshaller(Empty.getDefaultInstance()),
              ProtoUtils.marshaller(Empty.getDefaultInstance()))
          .setFullMethodName("grpc.health.v1.Health/Check")
          .setType(MethodDescriptor.MethodType.UNARY)
          .build();

  final ManagedChannel channel;

  /** Completes once a server has answered a probe, even with a refusal. */
  final CompletableFuture<Boolean> reachedServer = new CompletableFuture<>();

  private final Set<Call<?>> open = ConcurrentHashMap.newKeySet();
  private final AtomicLong signsOfLife = new AtomicLong();
  private final AtomicBoolean probing = new AtomicBoolean();

  private final ClientStreamTracer.Factory arrivals =
      new ClientStreamTracer.Factory() {
        @Override
        public ClientStreamTracer newClientStreamTracer(
            ClientStreamTracer.StreamInfo info, Metadata headers) {
          return new ClientStreamTracer() {
            @Override
            public void inboundHeaders() {
              signsOfLife.incrementAndGet();
            }

            @Override
            public void inboundWireSize(long bytes) {
              signsOfLife.incrementAndGet();
            }
          };
        }
      };

  /** Set when a call ends with nothing heard, so that a hasty caller's silence is noticed too. */
  volatile boolean leftUnanswered;

  /**
   * How long a call bears a server that answers nothing on any connection.
   *
   * @param atFirstNanos until the server has taken the call
   */
  record Patience(long atFirstNanos, long laterNanos) {
    static final Patience ENDLESS = of(Long.MAX_VALUE);

    static Patience of(long nanos) {
      return new Patience(nanos, nanos);
    }
  }

  WatchedChannel(ManagedChannel channel) {
    this.channel = channel;
  }

  /** Starts a call, and sends its one request. */
  <Q, A> ClientCall<Q, A> start(
      MethodDescriptor<Q, A> method,
      CallOptions options,
      Metadata headers,
      Q request,
      Patience patience,
      ClientCall.Listener<A> listener) {
    ClientCall<Q, A> call = channel.newCall(method, options.withStreamTracerFactory(arrivals));
    Call<A> watched =
        new Call<>(call, listener, ((MessageLite) request).getSerializedSize(), patience);
    call.start(watched, headers);
    call.sendMessage(request);
    call.halfClose();
    // Only from here on may another thread cancel it.
    open.add(watched);
    if (watched.closed) {
      open.remove(watched);
    }
    return call;
  }

  /** Returns a number that changes whenever something comes back, be it a refused connection. */
  long signsOfLife() {
    return signsOfLife.get();
  }

  boolean isInUse() {
    return leftUnanswered || !open.isEmpty();
  }

  /** Returns whether more than streams are waiting, which may be idle for good reason. */
  boolean isOwedAnAnswer() {
    return leftUnanswered || open.stream().anyMatch(call -> !call.begun);
  }

  /** Returns the size of the requests that may still be on their way. */
  long unansweredBytes() {
    return open.stream().filter(call -> !call.begun).mapToLong(call -> call.requestBytes).sum();
  }

  /** Asks the server for a sign of life, unless that has been asked and not answered. */
  void probe() {
    if (probing.getAndSet(true)) {
      return;
    }
    ClientCall<Empty, Empty> call =
        channel.newCall(HEALTH_CHECK, CallOptions.DEFAULT.withStreamTracerFactory(arrivals));
    call.start(
        new ClientCall.Listener<>() {
          @Override
          public void onClose(Status status, Metadata trailers) {
            probing.set(false);
            signsOfLife.incrementAndGet();
            if (status.getCode() != Status.Code.UNAVAILABLE && status.getCause() == null) {
              reachedServer.complete(true);
            }
          }
        },
        new Metadata());
    call.sendMessage(Empty.getDefaultInstance());
    call.halfClose();
    call.request(1);
  }

  /** Ends the calls that have borne a silence, which began at a time, for as long as they will. */
  void endImpatientCalls(long silentSinceNanos) {
    long now = System.nanoTime();
    for (Call<?> call : open) {
      long patience = call.begun ? call.patience.laterNanos() : call.patience.atFirstNanos();
      if (Math.min(now - silentSinceNanos, now - call.startNanos) > patience) {
        call.grpc.cancel(null, Silence.ofServer());
      }
    }
  }

  /** Ends it and its calls, which can be made again on another. */
  void abandon() {
    open.forEach(call -> call.grpc.cancel(null, Silence.ofConnection()));
    channel.shutdownNow();
  }

  private final class Call<A> extends SimpleForwardingClientCallListener<A> {
    final ClientCall<?, A> grpc;
    final int requestBytes;
    final Patience patience;
    final long startNanos = System.nanoTime();
    volatile boolean begun;
    volatile boolean closed;

    Call(
        ClientCall<?, A> grpc,
        ClientCall.Listener<A> listener,
        int requestBytes,
        Patience patience) {
      super(listener);
      this.grpc = grpc;
      this.requestBytes = requestBytes;
      this.patience = patience;
    }

    @Override
    public void onHeaders(Metadata headers) {
      begun = true;
      super.onHeaders(headers);
    }

    @Override
    public void onClose(Status status, Metadata trailers) {
      Status.Code code = status.getCode();
      if (code != Status.Code.DEADLINE_EXCEEDED && code != Status.Code.CANCELLED) {
        signsOfLife.incrementAndGet();
      } else if (!begun) {
        leftUnanswered = true;
      }
      closed = true;
      open.remove(this);
      super.onClose(status, trailers);
    }
  }
}
