package io.financechain.server.rpc;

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
final class Lobby implements ServerInterceptor {
  private static final int MAX_CALLS = 2048;
  private static final int MAX_CALL_BYTES = 16 * 1024;

  private final Duration patience;
  private final Set<Visit<?>> open = ConcurrentHashMap.newKeySet();

  Lobby(Duration patience) {
    this.patience = patience;
  }

  @Override
  public <Q, A> ServerCall.Listener<Q> interceptCall(
      ServerCall<Q, A> call, Metadata headers, ServerCallHandler<Q, A> next) {
    Arrival arrival = Arrival.CURRENT.get();
    if (arrival == null) {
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
    arrival.tell(
        piece -> {
          if (bytes.addAndGet(piece) > MAX_CALL_BYTES) {
            arrival.cutOff("the requests are past the limit of 16 KiB");
          }
        });
    Visit<Q> visit = new Visit<>(next.startCall(call, headers), arrival);
    open.add(visit);
    return visit;
  }

  /** A watch of health may last, as it has sent all that it will. */
  void cutOffLate() {
    for (Visit<?> visit : open) {
      if (visit.sending) {
        visit.arrival.cutOffIfLate(visit.startNanos, patience);
      }
    }
  }

  private final class Visit<Q>
      extends ForwardingServerCallListener.SimpleForwardingServerCallListener<Q> {
    final Arrival arrival;
    final long startNanos = System.nanoTime();
    volatile boolean sending = true;

    Visit(ServerCall.Listener<Q> listener, Arrival arrival) {
      super(listener);
      this.arrival = arrival;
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
