package io.financechain.server.api.grpc;

import io.grpc.ForwardingServerCallListener;
import io.grpc.Metadata;
import io.grpc.ServerCall;
import io.grpc.ServerCallHandler;
import io.grpc.ServerInterceptor;
import io.grpc.Status;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;

/** Bounds the calls that need no token, health and reflection, at the gRPC port. */
final class TokenlessCalls implements ServerInterceptor {
  private static final int MAX_CALLS = 2048;
  private static final int MAX_CALL_BYTES = 16 * 1024;

  private final Duration patience;
  private final Set<OpenCall<?>> open = ConcurrentHashMap.newKeySet();

  TokenlessCalls(Duration patience) {
    this.patience = patience;
  }

  @Override
  public <Q, A> ServerCall.Listener<Q> interceptCall(
      ServerCall<Q, A> call, Metadata headers, ServerCallHandler<Q, A> next) {
    InboundStream inbound = InboundStream.CURRENT.get();
    if (inbound == null) {
      return next.startCall(call, headers);
    }
    if (open.size() >= MAX_CALLS) {
      call.close(
          Status.RESOURCE_EXHAUSTED.withDescription(
              "too many health and reflection calls are open"),
          new Metadata());
      return new ServerCall.Listener<>() {};
    }
    AtomicLong bytes = new AtomicLong();
    inbound.onPiece(
        piece -> {
          if (bytes.addAndGet(piece) > MAX_CALL_BYTES) {
            inbound.cutOff("the requests are past the limit of 16 KiB");
          }
        });
    OpenCall<Q> openCall = new OpenCall<>(next.startCall(call, headers), inbound);
    open.add(openCall);
    return openCall;
  }

  /** A watch of health may last, as it has sent all that it will. */
  void cutOffLate() {
    for (OpenCall<?> openCall : open) {
      if (openCall.sending) {
        openCall.inbound.cutOffIfLate(openCall.startNanos, patience);
      }
    }
  }

  private final class OpenCall<Q>
      extends ForwardingServerCallListener.SimpleForwardingServerCallListener<Q> {
    final InboundStream inbound;
    final long startNanos = System.nanoTime();
    volatile boolean sending = true;

    OpenCall(ServerCall.Listener<Q> listener, InboundStream inbound) {
      super(listener);
      this.inbound = inbound;
    }

    @Override
    public void onHalfClose() {
      sending = false;
      super.onHalfClose();
    }

    @Override
    public void onCancel() {
      open.remove(this);
      super.onCancel();
    }

    @Override
    public void onComplete() {
      open.remove(this);
      super.onComplete();
    }
  }
}
